"""Finds the header of a table, which may run over several rows, and makes one row of it."""

import re
from itertools import zip_longest

from warehouse.formats.tables.cells import is_lost_value, is_numeric
from warehouse.formats.tables.headers import is_header, role_of
from warehouse.study_file.sources import unit_named

_HEIGHT_ABOVE = re.compile(r"(m|ft|feet)(?= |\.?(a\.?m?\.?s\.?l|aod|ahd|n?hn|ngf|snm|üm))", re.IGNORECASE)


def is_comment(cells: list[str]) -> bool:
    return not cells or (cells[0].startswith(("#", "//")) and not is_lost_value(cells[0]))


def _is_ruled(cells: list[str]) -> bool:
    return not any(map(str.isalnum, "".join(cells)))


def _is_headings(cells: list[str]) -> bool:
    """Words in columns, as opposed to data, a title or a remark."""
    is_data = any(is_numeric(cell) or is_lost_value(cell) or cell[:1].isdigit() for cell in cells)
    return len(cells) > 1 and not is_data and not is_comment(cells) and not _is_ruled(cells)


def _is_units(cells: list[str]) -> bool:
    return any(map(unit_named, cells)) and not any(map(is_numeric, cells))


def _numbers_the_columns(cells: list[str], following: list[str]) -> bool:
    """The 1, 2, 3, 4 under the headings of a form, above coordinates that are nothing like it."""
    counts = len(cells) > 2 and cells == [str(number + 1) for number in range(len(cells))]
    return counts and sum(bool(re.match(r"-?\d{5}", cell)) for cell in following) >= 2


def _with_unit(heading: str, other: str) -> str:
    if role_of(heading)[1]:
        return heading
    bracket = re.search(r"[(\[][^)\]]*[)\]]", other)
    unit = unit_named(bracket[0] if bracket else other.rpartition(",")[2])
    if datum := _HEIGHT_ABOVE.match(other):
        unit = unit_named(datum[1])
    return f"{heading} ({unit})" if unit else heading


def _merged(main: list[str], other: list[str], is_above: bool) -> list[str]:
    """`main` with what `other` adds: the headings that it lacks, and units."""
    taken, header, spanning = {role_of(cell)[0] for cell in main}, [], ""
    for cell, extra in zip_longest(main, other, fillvalue=""):
        # A merged cell has its text in its first column, and stands over the blanks after it.
        spanning = extra or (spanning if is_above and role_of(spanning)[0] is None else "")
        role, heading = role_of(cell)[0], cell
        if role is None:
            both = f"{extra} {cell}" if is_above else f"{cell} {extra}"
            is_aside = not is_above or not cell or unit_named(cell) or cell[0] in "([" or len(cell) < 4
            is_unit = cell.lower().startswith("deg") or _HEIGHT_ABOVE.match(cell)
            options = [both.strip(), *([extra] if is_aside or is_unit else [])]
            heading = next(
                (text for text in options if role_of(text)[0] not in {*taken, None}), cell or extra
            )
            heading = (
                heading if heading == cell or role_of(heading)[0] not in taken - {None, "label"} else cell
            )
            heading = _with_unit(heading, cell) if role_of(heading)[0] else heading
        elif role in ("x", "y") and role_of(extra)[0] in ("east", "north"):
            heading = _with_unit(extra, cell)
        is_planar = role_of(heading)[0] in ("x", "y", "east", "north")
        header.append(
            _with_unit(heading, spanning if is_planar else extra) if role_of(heading)[0] else heading
        )
    return header


def find_header(rows: list[list[str]], first: int, in_columns: bool) -> tuple[list[str], range] | None:
    """The header above the row of numbers `first`, and the rows from its top to the data.

    `in_columns` is false where blanks divide the cells, so that a short row cannot be lined up with another.
    """
    for named in range(first - 1, -1, -1):
        header, top = rows[named], named
        if header[:1] in (["#"], ["//"]) and len(header) > max(map(len, rows[named + 1 : named + 9])):
            header = header[1:]
        above = rows[named - 1] if named else []
        if not is_header(header) and not (_is_headings(above) and is_header(_merged(header, above, True))):
            continue
        while top > max(named - 2, 0) and _is_headings(above := rows[top - 1]):
            if not (in_columns or len(above) == len(header)):
                break
            header, top = _merged(header, above, True), top - 1
        start = named + 1
        while start < len(rows) - 1:
            cells = rows[start]
            is_more = start <= named + 2 and _is_headings(cells) and (in_columns or len(cells) == len(header))
            if is_more or (_is_units(cells) and not is_comment(cells)):
                header = _merged(header, cells, False)
            elif not (is_comment(cells) or _is_ruled(cells) or _numbers_the_columns(cells, rows[start + 1])):
                break
            start += 1
        return header, range(top, start)
    return None
