"""The sheets of an Excel workbook, as lines of text."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from hao_core.errors import InputError
from warehouse.files.limits import SPREADSHEET_BYTES, check_size
from warehouse.files.unfinished import cut_short
from warehouse.formats.tables.angles import is_angle


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    try:
        with zipfile.ZipFile(path) as archive:
            check_size(path, SPREADSHEET_BYTES, sum(member.file_size for member in archive.infolist()))
            for name in archive.namelist():
                with archive.open(name) as member:
                    if b"<!DOCTYPE" in member.read(1 << 16).replace(b"\0", b""):
                        raise InputError(f"{path}: declares XML entities, which hao does not expand.")
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            yield openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets every kind of error through from a damaged file
        raise cut_short(path, f"it is not a whole workbook ({error})") from error


def _rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state too small a size, which would hide rows
    yield from sheet.iter_rows(values_only=True)


def sheets_with_numbers(path: Path) -> list[str]:
    def has_numbers(row: tuple[Any, ...]) -> bool:
        return sum(str(cell).lstrip("-")[:1].isdigit() or is_angle(str(cell)) for cell in row) >= 2

    with _opened(path) as book:
        return [sheet.title for sheet in book.worksheets if any(map(has_numbers, islice(_rows(sheet), 200)))]


def sheet_lines(path: Path, name: str) -> list[str]:
    """Cells are joined by tabs, and line n is row n."""
    with _opened(path) as book:
        return [
            "\t".join("" if cell is None else " ".join(str(cell).replace('"', "").split()) for cell in row)
            for row in _rows(book[name])
        ]
