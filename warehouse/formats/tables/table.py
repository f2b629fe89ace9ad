"""A whole table of numbers, read in blocks so that ten million rows fit in memory."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats, Ints
from hao_core.errors import InputError
from warehouse.common.journal import Journal, listed
from warehouse.files import limits
from warehouse.files.code_pages import spelt_as
from warehouse.files.text import text_blocks
from warehouse.files.unfinished import cut_short
from warehouse.formats.base.head import FileHead
from warehouse.formats.tables.dialect import find_delimiter, split
from warehouse.formats.tables.layout import Layout, find_layout
from warehouse.formats.tables.rows import Rows
from warehouse.formats.tables.workbook import sheet_lines, sheets_with_numbers

_SAMPLE = 300  # lines from which the layout is found


@dataclass(frozen=True, eq=False)
class NumberTable:
    """`columns` holds the values by role, and `lines` the line of the file that each row came from."""

    path: Path
    layout: Layout
    columns: dict[str, Floats]
    lines: Ints
    notes: tuple[str, ...]

    def stacked(self, *roles: str) -> Floats:
        if missing := [role for role in roles if role not in self.columns]:
            found = f"the header {','.join(self.layout.header)!r}" if self.layout.header else "its rows"
            raise InputError(
                f"{self.path}: no column for {' or '.join(missing)} is found in {found}. "
                f"Name the columns {','.join(roles)}, or set the columns key."
            )
        return np.column_stack([self.columns[role] for role in roles])


def _line_blocks(path: Path, most: int, journal: Journal) -> Iterator[list[str]]:
    rest = ""
    recent: list[str] = []
    for block in text_blocks(path, most, journal):
        *lines, rest = (rest + block).split("\n")
        if len(rest) > limits.LINE_CHARACTERS:
            raise InputError(f"{path}: has a line of over a million characters. Put each point on its own.")
        recent = (recent + lines[-_SAMPLE:])[-_SAMPLE:]
        yield lines
    if _stops_in_a_number(rest, recent):
        raise cut_short(path, f"its last line, {rest!r:.100}, stops in the middle of a number")
    yield [rest]


def _stops_in_a_number(last: str, earlier: list[str]) -> bool:
    """A file with no last newline is common. One whose last number alone is shorter has been cut."""
    ends = [re.search(r"(\d+)(\.\d*)?$", line[-40:]) for line in (*earlier[1:], last)]
    shapes = [(len(end[1]), len(end[2] or "")) for end in ends if end]
    if len(shapes) < 20 or not ends[-1] or ends[-1][0] == "0":
        return False
    *others, (digits, decimals) = shapes
    if len({count for _, count in others}) == 1 and decimals < others[0][1]:
        return True
    mostly_decimals = sum(count > 0 for _, count in others) > len(others) / 2
    return not decimals and mostly_decimals and digits < min(count for count, _ in others)


def _sheet(path: Path, name: str | None, key: str) -> str:
    sheets = sheets_with_numbers(path)
    name = name and spelt_as(name, sheets)
    chosen = [sheet for sheet in sheets if name in (None, sheet)]
    if len(chosen) != 1:
        raise InputError(f"{path}: set {key}.name to one of the sheets that hold numbers: {listed(sheets)}.")
    return chosen[0]


def read_table(
    path: Path, key: str, most: int, journal: Journal, sheet: str | None = None, letters: str | None = None
) -> NumberTable:
    is_workbook = FileHead(path).is_zip
    if is_workbook:
        blocks = iter([sheet_lines(path, _sheet(path, sheet, key))])
    else:
        blocks = _line_blocks(path, most, journal)
    head: list[str] = []
    while len(head) < _SAMPLE and (more := next(blocks, None)) is not None:
        head += more
    delimiter = "\t" if is_workbook else find_delimiter(head[:_SAMPLE])
    layout = find_layout(
        path, [split(line, delimiter) for line in head[:_SAMPLE]], letters, key, bool(delimiter)
    )
    reader, number, parts = Rows(path, layout, delimiter), layout.first_row + 1, []
    for lines in chain([head[layout.first_row :]], blocks):
        parts.append(reader.read(lines, number))
        number += len(lines)
        limits.check_count(path, number, limits.POINTS_HELD, "rows")
    values = np.concatenate(parts)
    if not len(values):
        raise InputError(f"{path}: has no rows of numbers in the columns {listed(layout.columns)}.")
    notes = [
        f"{path.name}, line {number}: {line!r:.60} and any lines after it are taken for a footer."
        for number, line in reader.footer[:1]
    ]
    columns = dict(zip(layout.columns, values.T[1:], strict=True))
    return NumberTable(path, layout, columns, values[:, 0].astype(np.int32), tuple(notes))
