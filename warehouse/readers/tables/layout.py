"""Finds the header, the first row of data and the meaning of each column."""

import difflib
import re
import statistics
from dataclasses import dataclass, replace
from pathlib import Path

from hao_core.errors import InputError
from warehouse.readers.places.reference import WGS84, Reference, parse_crs
from warehouse.readers.sources import UNITS, unit_named
from warehouse.readers.stations import parse_station
from warehouse.readers.tables.cells import decimal_mark, is_lost_value, is_numeric, parse_number
from warehouse.readers.tables.headers import is_header, role_of

_LETTERS = {"E": "x", "X": "x", "N": "y", "Y": "y", "Z": "z", "R": "radius", "S": "station", "O": "offset"}
_AXES = (("east", "north"), ("x", "y"), ("longitude", "latitude"))


@dataclass(frozen=True)
class Layout:
    """`columns` gives the cell of each role. `width` is None where free text may follow the numbers."""

    columns: dict[str, int]
    first_row: int
    width: int | None
    decimal: str
    reference: Reference
    header: list[str]
    guessed: bool


def _count_numbers(cells: list[str]) -> int:
    return sum(map(is_numeric, cells))


def is_comment(cells: list[str]) -> bool:
    return not cells or (cells[0].startswith(("#", "//")) and not is_lost_value(cells[0]))


def find_layout(path: Path, rows: list[list[str]], letters: str | None, key: str) -> Layout:
    """From the first rows of a file. `letters` is the study's `columns` key, which overrules a header."""
    counts = [0 if is_comment(row) else _count_numbers(row) for row in rows]
    usual = statistics.mode([count for count in counts if count >= 2] or [0])
    if not usual:
        raise InputError(
            f"{path}: has no rows of numbers. It must be a table such as x,y,radius or x,y,z, "
            "or another kind of file that hao reads."
        )
    first = counts.index(usual)
    named = next((row for row in range(first - 1, -1, -1) if is_header(rows[row])), None)
    header, units = [], []
    if named is not None:
        header = rows[named][1:] if rows[named][0] in ("#", "//") and _is_wider(rows, named) else rows[named]
        first = next(row for row in range(named + 1, first + 1) if not _goes_with_header(rows[row]))
        units = [unit_named(cell) for cell in rows[named + 1]] if first > named + 1 else []
    else:
        # A first row with one bad cell is data to complain about, and not a title.
        first = next(row for row in range(first + 1) if counts[row] >= max(2, min(usual, 3) - 1))
        while counts[first] < usual and len(rows[first]) != len(rows[counts.index(usual)]):
            first += 1
    data = [row for row, count in zip(rows[first:], counts[first:], strict=True) if count >= 2]
    if letters:
        columns = {_LETTERS[letter]: index for index, letter in enumerate(letters) if letter in _LETTERS}
        reference = Reference(north_first=columns.get("y", 0) < columns.get("x", 0))
    elif header:
        columns, reference = _from_header(
            path, header, [UNITS[unit] if unit else None for unit in units], key
        )
    else:
        columns, reference = _from_numbers(path, data, key)
    decimal = decimal_mark(row[index] for row in data for index in columns.values() if index < len(row))
    widths = [len(row) for row in data]
    has_text = any(not is_numeric(cell) for row in data for cell in row[max(columns.values()) + 1 :])
    width = None if has_text else max(len(header), len(letters or "")) or statistics.mode(widths)
    return Layout(columns, first, width, decimal, reference, header, not (letters or header))


def _goes_with_header(cells: list[str]) -> bool:
    """A row of units, or a ruled line."""
    return (
        is_comment(cells)
        or (any(map(unit_named, cells)) and not _count_numbers(cells))
        or not any(map(str.isalnum, "".join(cells)))
    )


def _is_wider(rows: list[list[str]], header: int) -> bool:
    return len(rows[header]) > max(map(len, rows[header + 1 : header + 9]))


def _from_header(
    path: Path, header: list[str], unit_row: list[float | None], key: str
) -> tuple[dict[str, int], Reference]:
    roles, units = zip(*map(role_of, header), strict=True)
    for role in set(roles) - {None, "label"}:
        if roles.count(role) > 1:
            twice = " and ".join(f'"{name}"' for name, r in zip(header, roles, strict=True) if r == role)
            raise InputError(f"{path}: the columns {twice} mean the same. Remove one, or set {key}.columns.")
    columns = {role: index for index, role in enumerate(roles) if role not in (None, "label")}
    axes = next((pair for pair in _AXES if set(pair) <= columns.keys()), None)
    found = {role: index for role, index in columns.items() if not any(role in pair for pair in _AXES)}
    if axes:
        found = {r: i for r, i in found.items() if r not in ("station", "offset", "side")}
        found |= {"x": columns[axes[0]], "y": columns[axes[1]]}
    unknown = [name.lower() for name, role in zip(header, roles, strict=True) if role is None]
    for slip in [] if "radius" in found else difflib.get_close_matches("radius", unknown, n=1):
        raise InputError(f'{path}: the column "{slip}" is not known. Did you mean radius?')

    def unit(role: str) -> float | None:
        index = found.get(role, len(header))
        return next(filter(None, [*units[index : index + 1], *unit_row[index : index + 1]]), None)

    plan_units = {unit(role) for role in ("x", "y", "radius", "station", "offset")} - {None}
    if len(plan_units) > 1:
        raise InputError(f"{path}: the header {','.join(header)!r} mixes units in plan. Convert them to one.")
    reference = Reference(unit=next(iter(plan_units), None), height_unit=unit("z"))
    if axes == _AXES[2]:
        return found, reference.on(parse_crs(WGS84))
    # In many countries a surveyor's x is north.
    return found, replace(reference, order="usual" if axes == _AXES[1] else "known")


def _from_numbers(path: Path, rows: list[list[str]], key: str) -> tuple[dict[str, int], Reference]:
    """XYZ, or a point name and three numbers: PNEZD and PENZD look alike."""
    width = statistics.mode(map(len, rows))
    cells = list(zip(*(row[:width] for row in rows if len(row) >= width), strict=True))
    numeric = [_count_numbers(list(column)) > 0.8 * len(column) for column in cells]
    blank = next((index for index, column in enumerate(cells) if any(column)), 0)
    cells, numeric = cells[blank:], numeric[blank:]

    def whole(column: tuple[str, ...]) -> bool:
        return all(parse_number(cell, ".") is None or cell.isdecimal() for cell in column)

    if len(cells) >= 4 and all(numeric[1:4]):
        names = [cell for cell in cells[0] if re.sub(r"[.,]0+$", "", cell).isalnum()]
        counted = len(names) > 0.8 * len(cells[0]) and len(set(names)) > 0.8 * len(names)
        doubtful = counted and numeric[0] and whole(cells[3]) and not whole(cells[2]) and whole(cells[1])
        if (counted or not numeric[0]) and not doubtful:
            columns = {"y": blank + 1, "x": blank + 2, "z": blank + 3}
            return columns, Reference(north_first=True, order="unknown")
        numeric[0] = not doubtful
    if len(cells) >= 2 and all(numeric[:2]) and parse_station(cells[0][0]) is None:
        roles = ("x", "y", "z") if numeric[2:3] == [True] else ("x", "y")
        return {role: blank + index for index, role in enumerate(roles)}, Reference(order="usual")
    raise InputError(
        f"{path}: has no header that hao knows, and the row {', '.join(rows[0])!r:.100} does not say what "
        f'its columns are. Add a header such as x,y,z, or set {key}.columns, as in "PNEZD", "XYZ" or "SOZ".'
    )
