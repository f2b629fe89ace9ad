"""Finds the header, the first row of data and the meaning of each column."""

import difflib
import re
import statistics
from dataclasses import dataclass, replace
from pathlib import Path

from hao_core.errors import InputError
from warehouse.common.stations import parse_station
from warehouse.crs.reference import WGS84, Reference, parse_crs
from warehouse.formats.tables.angles import hemisphere_of, is_angle
from warehouse.formats.tables.cells import decimal_mark, is_numeric, parse_number
from warehouse.formats.tables.header_rows import find_header, is_comment
from warehouse.formats.tables.headers import role_of

_LETTERS = {"E": "x", "X": "x", "N": "y", "Y": "y", "Z": "z", "R": "radius", "S": "station", "O": "offset"}
_AXES = (("east", "north"), ("x", "y"), ("longitude", "latitude"))
_PLACE_NAME = re.compile(
    r"^(?!point|punkt|vertex|corner|node|(?:start|begin|end)\b).*?([^\W\d_]{3}|[\u3040-\ud7a3])",
    re.IGNORECASE,
)
_PARTS_OF_A_DEGREE = tuple(
    re.compile(rf"(?<![a-z])({words})\W*$", re.IGNORECASE)
    for words in ("^m|min|minutes?|^'", '^s|sec|seconds?|^"')
)


@dataclass(frozen=True)
class Layout:
    """`columns` gives the cell of each role. `width` is None where free text may follow the numbers.

    `angles` gives, for x and y in degrees, how many cells each takes. `header_rows` may come again below.
    `names_places` is true if each row has a name of its own, as wells or trees do and vertices do not.
    """

    columns: dict[str, int]
    first_row: int
    width: int | None
    decimal: str
    reference: Reference
    header: list[str]
    guessed: bool
    angles: dict[str, int]
    header_rows: list[list[str]]
    names_places: bool


def _count_numbers(cells: list[str]) -> int:
    return sum(map(is_numeric, cells))


def find_layout(
    path: Path, rows: list[list[str]], letters: str | None, key: str, in_columns: bool = True
) -> Layout:
    """From the first rows of a file. `letters` is the study's `columns` key, which overrules a header."""
    counts = [0 if is_comment(row) else _count_numbers(row) for row in rows]
    usual = statistics.mode([count for count in counts if count >= 2] or [0])
    if not usual:
        raise InputError(
            f"{path}: has no rows of numbers. It must be a table such as x,y,radius or x,y,z, "
            "or another kind of file that hao reads."
        )
    first = counts.index(usual)
    header: list[str] = []
    header_rows = []
    if found := find_header(rows, first, in_columns):
        header, first = found[0], found[1].stop
        header_rows = [rows[row] for row in found[1]]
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
        columns, reference = _from_header(path, header, key)
    else:
        columns, reference = _from_numbers(path, data, key)
    columns, reference, angles = _with_angles(columns, reference, header, data)
    decimal = decimal_mark(row[index] for row in data for index in columns.values() if index < len(row))
    widths = [len(row) for row in data]
    has_text = any(not is_numeric(cell) for row in data for cell in row[max(columns.values()) + 1 :])
    width = None if has_text else max(len(header), len(letters or "")) or statistics.mode(widths)
    guessed, named = not (letters or header), _names_places(data)
    return Layout(columns, first, width, decimal, reference, header, guessed, angles, header_rows, named)


def _names_places(rows: list[list[str]]) -> bool:
    return any(
        len(set(column)) == len(column) and all(_PLACE_NAME.search(cell) for cell in column)
        for column in zip(*rows, strict=False)
    )


def _with_angles(
    columns: dict[str, int], reference: Reference, header: list[str], rows: list[list[str]]
) -> tuple[dict[str, int], Reference, dict[str, int]]:
    """Cells written as angles are degrees under any heading, and N, S, E or W says which is which."""
    if not {"x", "y"} <= columns.keys():
        return columns, reference, {}

    def cells(index: int) -> list[str]:
        return [row[index] for row in rows if index < len(row)]

    def span(first: int) -> int:
        """Minutes, seconds and the hemisphere may each have a column."""
        last = first + 1
        for part in _PARTS_OF_A_DEGREE:
            last += last < len(header) and bool(part.search(header[last])) and last not in columns.values()
        return last - first + (set() < set(cells(last)) <= set("NSEW"))

    if not reference.in_degrees:
        if not all(sum(map(is_angle, cells(columns[role]))) > len(rows) / 2 for role in "xy"):
            return columns, reference, {}
        reference = replace(reference, unit=None).on(parse_crs(WGS84))
    letters = set(map(hemisphere_of, cells(columns["x"]))) - {""}
    if letters and letters <= set("NS"):
        columns = columns | {"x": columns["y"], "y": columns["x"]}
    if letters:
        reference = replace(reference, order="known", north_first=columns["y"] < columns["x"])
    return columns, reference, {role: span(columns[role]) for role in "xy"}


def _from_header(path: Path, header: list[str], key: str) -> tuple[dict[str, int], Reference]:
    roles, units = zip(*map(role_of, header), strict=True)
    is_part = [any(part.search(name) for part in _PARTS_OF_A_DEGREE) for name in header]
    roles = tuple(
        None if part and role in _AXES[2] and role in roles[:index] else role
        for index, (role, part) in enumerate(zip(roles, is_part, strict=True))
    )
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
        return units[found[role]] if role in found else None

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
