"""A CSV table that a spreadsheet opens as it was meant."""

import csv
import math
from collections.abc import Iterable, Mapping
from pathlib import Path

from warehouse.common.safe_text import cell_text

Cell = str | int | float | None


def _written(cell: Cell, digits: int) -> str:
    if isinstance(cell, str):
        return cell_text(cell)
    if cell is None or math.isnan(cell):
        return ""
    return str(cell) if isinstance(cell, int) else f"{cell:z.{digits}f}"


def write_csv(path: Path, columns: Mapping[str, Iterable[Cell]]) -> None:
    digits = [6 if heading.endswith("(deg)") else 3 for heading in columns]
    # Without the byte order mark, Excel does not read UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(cell_text, columns))
        writer.writerows(map(_written, row, digits) for row in zip(*columns.values(), strict=True))
