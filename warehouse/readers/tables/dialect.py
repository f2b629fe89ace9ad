"""How the lines of a text table divide into cells."""

import csv
import re

from warehouse.readers.tables.cells import is_numeric, tidy

_DELIMITERS = ("\t", ";", "|", ",", None)  # None is any run of blanks


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells, without the empty ones that spreadsheets pad a row with."""
    if delimiter is None:
        # A unit in brackets belongs to the heading before it.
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

    def numbers(delimiter: str | None) -> int:
        rows = [split(line, delimiter) for line in lines]
        # In "1,500 200,250" the middle is no number with a blank between its thousands.
        counts = [sum(is_numeric(c) and not (delimiter == "," and " " in c) for c in row) for row in rows]
        return sum(count for count in counts if count >= 2)

    return max(_DELIMITERS, key=numbers)
