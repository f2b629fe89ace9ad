"""Describes a file or a folder for `hao inspect`: its format, names, units, CRS and extent."""

from collections.abc import Iterator
from pathlib import Path

from hao_core.errors import InputError
from warehouse.common.journal import Journal, listed
from warehouse.files.finding import in_folder
from warehouse.files.unfinished import unchanged
from warehouse.formats.base.describing import DESCRIBED_KEY
from warehouse.formats.registry import format_of

_MOST_FILES = 20  # of a folder


def describe(path: Path, journal: Journal | None = None) -> list[str]:
    """Lines of text. Numbers are in the file's own units."""
    if path.is_dir():
        return list(_folder(path, journal))
    with unchanged([path]):
        file_format = format_of(path)
        return [f"{path.name}: {file_format.name}", *file_format.describe(path, journal or Journal())]


def _folder(path: Path, journal: Journal | None) -> Iterator[str]:
    found = in_folder(path)
    if not found.files:
        raise InputError(f"{path}: is a folder with no survey in it.")
    count = f"{len(found.files):,} files"
    yield f"{path.resolve().name}: folder of {count}, which {DESCRIBED_KEY}.path may name as one"
    if found.passed_over:
        yield f"Passed over: {listed(other.name for other in found.passed_over)}"
    for file in found.files[:_MOST_FILES]:
        try:
            yield from describe(file, journal)
        except InputError as error:
            yield str(error)
    if rest := found.files[_MOST_FILES:]:
        yield f"Also: {listed(file.name for file in rest)}"
