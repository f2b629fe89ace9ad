"""Turns the rows of a table into numbers. A row is passed over only if it cannot be data."""

import re
from pathlib import Path

import numpy as np

from hao_core.arrays import Floats
from hao_core.errors import InputError
from warehouse.common.stations import parse_station
from warehouse.files.limits import LARGEST_NUMBER
from warehouse.formats.tables.angles import parse_angle
from warehouse.formats.tables.cells import is_lost_value, is_numeric, parse_number, parse_offset
from warehouse.formats.tables.dialect import split
from warehouse.formats.tables.header_rows import is_comment
from warehouse.formats.tables.layout import Layout

_SUMMARY = re.compile(r"(grand |sub)?(totals?|summe?|count|mean|average|min|max)\b", re.IGNORECASE)
_SIDES = {"l": -1.0, "r": 1.0, "c": 1.0, "": 1.0}


class Rows:
    """Fed the lines in order. Each row of a result is the line number, then the layout's columns."""

    def __init__(self, path: Path, layout: Layout, delimiter: str | None) -> None:
        self._path, self._layout, self._delimiter = path, layout, delimiter
        self.footer: list[tuple[int, str]] = []
        self._station: float | None = None

    def read(self, lines: list[str], first_number: int) -> Floats:
        quick = None if self.footer or len(lines) < 500 else self._all_at_once(lines)
        if quick is not None:
            return np.column_stack([np.arange(len(lines)) + first_number, quick])
        rows = (self._row(number, line) for number, line in enumerate(lines, first_number))
        return np.array([row for row in rows if row]).reshape(-1, len(self._layout.columns) + 1)

    def _all_at_once(self, lines: list[str]) -> Floats | None:
        """NumPy's parser, for a block in which every line is plain numbers."""
        layout, delimiter, text = self._layout, self._delimiter, "\n".join(lines)
        if "station" in layout.columns or any(mark in text for mark in ('"', "#", "//")) or not text.strip():
            return None
        if max(layout.angles.values(), default=1) > 1:
            return None
        if layout.decimal == ",":
            if "." in text or delimiter == ",":
                return None
            lines = text.replace(",", ".").split("\n")
        if layout.width and delimiter and text.count(delimiter) > len(lines) * (layout.width - 1):
            return None
        wanted = list(layout.columns.values())
        some = wanted if delimiter or layout.width is None else None
        try:
            values: Floats = np.loadtxt(lines, delimiter=delimiter, usecols=some, comments=None, ndmin=2)
        except ValueError:
            return None
        if some is None:
            if not max(wanted) < values.shape[1] <= (layout.width or 0):
                return None
            values = values[:, wanted]
        plain = len(values) == len(lines) and (np.abs(values) < LARGEST_NUMBER).all()
        return values if plain and not _SUMMARY.match(lines[-1].lstrip()) else None

    def _row(self, number: int, line: str) -> list[float] | None:
        layout, cells = self._layout, split(line, self._delimiter)
        if is_comment(cells) or cells == layout.header or cells in layout.header_rows:
            return None
        written = {role: cells[index] if index < len(cells) else "" for role, index in layout.columns.items()}
        numbers = sum(map(is_numeric, written.values())) if self._has_words(cells) else len(written)
        summary = _SUMMARY.match(cells[0]) and not (numbers == len(written) and layout.guessed)
        is_remark = not numbers or (numbers == 1 and 1 < len(cells) < len(written) and self._has_words(cells))
        if summary or (is_remark and not any(map(is_lost_value, written.values()))):
            self.footer.append((number, line.strip()))
            return None
        if self.footer:
            raise self._fault(*self.footer[0], "is not a row of numbers, yet more rows follow. Remove it")
        if layout.width and len(cells) > layout.width and is_numeric(cells[layout.width]):
            cause = "Are commas both decimal marks and separators? " if self._delimiter == "," else ""
            raise self._fault(number, line, f"has {len(cells)} cells, not {layout.width}. {cause}Correct it")
        row = [float(number)]
        for role, span in layout.angles.items():
            written[role] = " ".join(cells[layout.columns[role] :][:span])
        for role, cell in written.items():
            value = self._value(role, cell, is_absent=layout.columns[role] >= len(self._padded(line)))
            if value is None or (abs(value) > LARGEST_NUMBER and role != "z"):
                mark = "comma" if layout.decimal == "," else "point"
                what = f'"{cell:.40}" for {role}, which is not a number with a decimal {mark}'
                if role in layout.angles:
                    what = f'"{cell:.40}" for {role}, which is not an angle such as 50.0621 or 50°03\'43.7"N'
                fault = f"has {what}" if cell else f"has no {role}, so the row may be cut short"
                raise self._fault(number, line, f"{fault}. Correct it")
            row.append(value)
        return row

    @staticmethod
    def _has_words(cells: list[str]) -> bool:
        return any(not (cell.lstrip("-")[:1].isdigit() and cell[-1].isdigit()) for cell in cells)

    def _padded(self, line: str) -> list[str]:
        return line.split(self._delimiter)

    def _value(self, role: str, cell: str, is_absent: bool) -> float | None:
        decimal = self._layout.decimal
        if role in self._layout.angles:
            number = None if " " in cell else parse_number(cell, decimal)
            return parse_angle(cell) if number is None else number
        if role == "side":
            return _SIDES.get(cell[:1].lower())
        if role == "offset":
            return parse_offset(cell, decimal)
        if role == "station":
            if cell:  # a spreadsheet often gives the station once for all its offsets
                self._station = parse_number(cell, decimal)
                self._station = parse_station(cell) if self._station is None else self._station
            return self._station
        if role == "z" and (cell in ("", "-") or is_lost_value(cell)) and not is_absent:
            return np.nan
        if role in ("radius", "spiral_in", "spiral_out") and not cell:
            return 0.0
        return parse_number(cell, decimal)

    def _fault(self, number: int, line: str, fault: str) -> InputError:
        return InputError(f"{self._path}, line {number}: {line.strip()!r:.100} {fault}.")
