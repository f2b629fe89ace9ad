"""Numbers as people write them in a cell."""

import re
from collections.abc import Iterable

from warehouse.common.stations import parse_station
from warehouse.formats.tables.angles import is_angle

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[, '])(\d{2,3}(?P=mark))*\d{3}(?P<decimals>\.\d*)?", re.ASCII
)
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2019": "'"})
_TYPOGRAPHY |= {ord(mark) + 0xFEE0: mark for mark in "0123456789.+-"}  # full width, as typed in Japan
_SWAP_MARKS = str.maketrans(".,", ",.")
_SIDED = re.compile(r"(?:(lt?|rt?|left|right)\.? *)?([\d.,]+) *(?:(lt?|rt?|left|right)\.?)?", re.IGNORECASE)


def tidy(cell: str) -> str:
    return cell.strip() if cell.isascii() else cell.translate(_TYPOGRAPHY).replace("\u200b", "").strip()


def parse_number(cell: str, decimal: str) -> float | None:
    """None unless the cell is surely a number: 1,234 beside decimal points could be either of two."""
    if decimal == ",":
        cell = cell.translate(_SWAP_MARKS)
    if _PLAIN.fullmatch(cell):
        return float(cell)
    grouped = _GROUPED.fullmatch(cell)
    if grouped and (grouped["decimals"] or cell.count(",") != 1):
        return float(cell.replace(grouped["mark"], ""))
    return None


def parse_offset(cell: str, decimal: str) -> float | None:
    """Also 12.5 L and RT 3, with left negative."""
    sided = _SIDED.fullmatch(cell)
    if not sided or bool(sided[1]) == bool(sided[3]):
        return 0.0 if cell.upper() == "CL" else parse_number(cell, decimal)
    size = parse_number(sided[2], decimal)
    return -size if size and (sided[1] or sided[3])[0] in "lL" else size


def is_lost_value(cell: str) -> bool:
    """What a spreadsheet or a script writes where a number should have been."""
    return bool(re.fullmatch(r"nan|-?inf|n/?a|null|none|nodata|#n/a|#\w[\w/]*[!?]", cell, re.IGNORECASE))


def is_numeric(cell: str) -> bool:
    is_number = any(parse_offset(cell, mark) is not None for mark in ".,")
    return is_number or parse_station(cell) is not None or is_angle(cell)


def decimal_mark(cells: Iterable[str]) -> str:
    """The mark under which more cells are numbers."""
    votes = sum((parse_number(c, ",") is not None) - (parse_number(c, ".") is not None) for c in cells)
    return "," if votes > 0 else "."
