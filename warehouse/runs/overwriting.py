"""Finds the files that results must not or cannot replace."""

import os
from collections.abc import Iterable
from pathlib import Path

from hao_core.errors import InputError
from warehouse.formats.exports import EXPORTS
from warehouse.runs.output_cache import DESIGN, INTERRUPTED

REPORT = "report.html"


def result_names() -> list[str]:
    """Every file that a run replaces or removes. design.json is first, for `replacing_all`."""
    leftovers = [name for export in EXPORTS for name in export.leftovers]
    return [DESIGN, REPORT, *(export.name for export in EXPORTS), INTERRUPTED, *leftovers]


def is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file: through a link, another drive letter, or another case."""
    try:
        first, second = one.stat(), other.stat()
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)
    if first.st_ino and second.st_ino:
        return os.path.samestat(first, second)
    # Some network drives number every file 0.
    return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()


def check_spares_inputs(
    folder: Path, inputs: Iterable[Path | str], names: Iterable[str] | None = None
) -> None:
    """Refuses to replace an input, as when an earlier run's export is this run's baseline."""
    paths = [Path(path) for path in inputs]
    for name in result_names() if names is None else names:
        if same := next((path for path in paths if is_same_file(folder / name, path)), None):
            alias = "" if same == folder / name else f" (the same file as {same})"
            raise InputError(
                f"{folder / name}: is an input of this run{alias}, and would be replaced. "
                "Write somewhere else with --out, or move the input."
            )


def open_elsewhere(folder: Path) -> list[Path]:
    """The results that another program has locked, as Excel does on Windows."""
    locked = []
    for path in (folder / name for name in result_names()):
        try:
            path.open("r+b").close()
        except OSError as error:
            if isinstance(error, PermissionError) and path.is_file() and os.access(path, os.W_OK):
                locked.append(path)
    return locked
