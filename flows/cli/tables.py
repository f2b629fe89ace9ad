"""Tables on the terminal."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_UNWRAPPED = 100_000  # columns, for a pipe or a log


def printable(text: str) -> str:
    """Without the control characters that could steer a terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def print_table(rows: Sequence[Sequence[str]], title: str = "", total: int | None = None) -> None:
    """The first row has the headings. The row at `total` is ruled off and bold."""
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = _UNWRAPPED
    table = Table(
        title=Text(printable(title), "bold") if title else None,
        box=box.SIMPLE_HEAD if console.is_terminal else box.ASCII2,
    )
    for heading, *cells in zip(*rows, strict=True):
        numbers = all(re.fullmatch(r"[-+\d,.e%]*", cell) for cell in cells)
        table.add_column(Text(printable(heading)), justify="right" if numbers else "left", overflow="fold")
    for row in rows[1:]:
        is_total = total is not None and row is rows[total]
        if is_total:
            table.add_section()
        table.add_row(*(Text(printable(cell)) for cell in row), style="bold" if is_total else "")
    console.print(table)


def print_closing(study: str, costs: list[list[str]], remarks: Iterable[str], files: list[Path]) -> None:
    print_table(costs, study, total=-2)
    for remark in remarks:
        print(printable(remark))
    print(f"Results are in {files[0].parent}; open {files[0].name} first.")
