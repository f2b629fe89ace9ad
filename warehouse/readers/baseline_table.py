"""A baseline as a table of x, y and radius."""

import csv
import math
from pathlib import Path

from hao_core.errors import InputError
from hao_core.geometry.plan import Plan
from warehouse.readers.text import read_text

_COLUMNS = ("x", "y", "radius")


def read_baseline_table(path: Path) -> Plan:
    lines = enumerate(csv.reader(read_text(path).split("\n")), 1)
    rows = [(number, [cell.strip() for cell in cells]) for number, cells in lines if "".join(cells).strip()]
    header = [cell.lower() for cell in rows[0][1]] if rows else []
    if not set(_COLUMNS) <= set(header):
        raise InputError(f"{path}: the header is {','.join(header)!r}. It must name x,y,radius.")
    table = []
    for number, cells in rows[1:]:
        try:
            named = dict(zip(header, cells, strict=True))
            values = [float(named[column]) for column in _COLUMNS]
        except ValueError:
            values = [math.nan]
        if not all(map(math.isfinite, values)):
            raise InputError(f"{path}, line {number}: {','.join(cells)!r} must be numbers for x,y,radius.")
        table.append(values)
    if len(table) < 2:
        raise InputError(f"{path}: has {len(table)} points. A road needs at least its two ends.")
    for row in (0, -1):
        if table[row][2] != 0:
            number = rows[1:][row][0]
            raise InputError(f"{path}, line {number}: an end has radius {table[row][2]:g}. Make it 0.")
    return Plan([row[:2] for row in table], [row[2] for row in table[1:-1]])
