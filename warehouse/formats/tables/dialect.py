"""How the lines of a text table divide into cells."""

import csv
import re

from warehouse.formats.tables.angles import closed_up, is_angle
from warehouse.formats.tables.cells import is_numeric, tidy

_DELIMITERS = ("\t", ";", "|", ",", None)  # None is any run of blanks


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells, without the empty ones that spreadsheets pad a row with."""
    if delimiter is None:
        # A unit in brackets belongs to the heading before it.
        line = closed_up(line)
        cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?', line)]
    elif '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(delimiter)
    cells = [tidy(cell) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_delimiter(lines: list[str]) -> str | None:
    """The one that yields the most numbers."""

    def weight(cell: str, delimiter: str | None) -> int:
        if is_angle(cell):
            return 1 + cell.count(" ")  # or its parts would count for more, as numbers between blanks
        # In "1,500 200,250" the middle is no number with a blank between its thousands.
        return is_numeric(cell) and not (delimiter == "," and " " in cell)

    def numbers(delimiter: str | None) -> int:
        rows = [[weight(cell, delimiter) for cell in split(line, delimiter)] for line in lines]
        return sum(sum(row) for row in rows if sum(map(bool, row)) >= 2)

    return max(_DELIMITERS, key=numbers)
