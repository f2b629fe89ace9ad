"""From a path in the study file to the files on the disk."""

import difflib
import glob
import os
import re
from pathlib import Path

from hao_core.errors import InputError


def _in_any_case(path: Path) -> Path:
    """A study written on Windows may spell a name in another case than the file's."""
    if os.path.lexists(path) or path.parent == path:
        return path
    folder = _in_any_case(path.parent)
    matches = [name for name in _names_in(folder) if name.lower() == path.name.lower()]
    return folder / (matches[0] if len(matches) == 1 else path.name)


def _names_in(folder: Path) -> list[str]:
    try:
        return [entry.name for entry in folder.iterdir()]
    except (OSError, ValueError):
        return []


def find_files(study_path: Path, key: str, written: str) -> list[Path]:
    """One file, or those that a pattern with * matches, in order of name."""
    if re.match(r"\w{2,}://|/vsi", written):
        raise InputError(
            f'{study_path}: {key}.path = "{written}" is not a file on a disk, and hao never uses the '
            "network. Download it, and give its path."
        )
    text = written.strip().replace("\\", "/")
    path = study_path.parent / text
    try:
        if "*" in text:
            pattern = glob.escape(text).replace("[*]", "*")
            names = sorted(glob.glob(pattern, root_dir=study_path.parent))  # noqa: PTH207 - may be absolute
            paths = [study_path.parent / name for name in names]
        else:
            paths = [_in_any_case(path)]
        found = [path for path in paths if path.is_file()]
    except (OSError, ValueError, RecursionError):
        found = []
    if found:
        return found
    near = difflib.get_close_matches(path.name, set(_names_in(path.parent)) - {path.name}, n=1)
    raise InputError(
        f'{study_path}: {key}.path = "{written}", but there is no file {path}. '
        + (f"Did you mean {near[0]}? " if near else "")
        + "Paths are relative to the study file."
    )


def companions_of(path: Path) -> list[Path]:
    """The files beside a shapefile that are read with it."""
    suffixes = (".shx", ".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
    return [other for suffix in suffixes if (other := _in_any_case(path.with_suffix(suffix))).is_file()]
