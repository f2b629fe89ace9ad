"""From a path in the study file to the files on the disk."""

import difflib
import errno
import glob
import os
import re
import stat
from dataclasses import dataclass
from pathlib import Path

from hao_core.errors import InputError
from warehouse.files.sidecars import is_paperwork, is_sidecar
from warehouse.files.unfinished import dropped_share, unreadable

_NO_SUCH_NAME = (None, 2, 3, 123, 267)  # Windows' codes; it calls a lost server "not found" too


@dataclass(frozen=True)
class Found:
    """`passed_over` is what else a folder or pattern holds, sidecars aside. `is_named` if it is neither."""

    files: list[Path]
    passed_over: tuple[Path, ...] = ()
    is_named: bool = False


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


def _mode(path: Path) -> int:
    """0 if there is no such file. Any other fault is raised, since it may be that of a share."""
    try:
        return path.stat().st_mode
    except ValueError:
        return 0
    except OSError as error:
        is_missing = error.errno in (errno.ENOENT, errno.ENOTDIR, errno.ENAMETOOLONG, errno.EINVAL)
        if is_missing and getattr(error, "winerror", None) in _NO_SUCH_NAME:
            return 0
        raise


def _data_among(paths: list[Path]) -> Found:
    shown = [path for path in paths if not is_sidecar(path)]
    data = dict.fromkeys(path for path in shown if stat.S_ISREG(_mode(path)) and not is_paperwork(path))
    return Found(list(data), tuple(path for path in shown if path not in data))


def in_folder(folder: Path, depth: int = 3) -> Found:
    """Its data files, in order of name; if it has none, those of its subfolders."""
    try:
        found = _data_among(sorted(folder.iterdir(), key=lambda path: path.name))
    except OSError as error:
        raise unreadable(folder, error) from error
    if found.files or not depth:
        return found
    parts = [in_folder(p, depth - 1) if p.is_dir() else Found([], (p,)) for p in found.passed_over]
    return Found([p for part in parts for p in part.files], tuple(p for a in parts for p in a.passed_over))


def _matching(folder: Path, text: str) -> Found:
    pattern = glob.escape(text).replace("[*]", "*")
    names = sorted(glob.glob(pattern, root_dir=folder))  # noqa: PTH207 - may be absolute
    paths = [folder / name for name in names]
    if not paths:  # glob hides why
        fixed = next(
            parent for parent in (folder / text).parents if "*" not in str(parent) or parent == folder
        )
        if stat.S_ISDIR(_mode(fixed)):
            next(fixed.iterdir(), None)
    found = _data_among(paths)
    return found if found.files else Found([path for path in paths if path.is_file()])


def search(study_path: Path, key: str, written: str, *, folders: bool = False) -> Found:
    """One file, those that a pattern with * matches or, if `folders` are allowed, those in a folder."""
    if re.match(r"\w{2,}://|/vsi", written):
        raise InputError(
            f'{study_path}: {key}.path = "{written}" is not a file on a disk, and hao never uses the '
            "network. Download it, and give its path."
        )
    text = written.strip().replace("\\", "/")
    path, stated = study_path.parent / text, f'{study_path}: {key}.path = "{written}"'
    try:
        if "*" in text:
            found, mode = _matching(study_path.parent, text), 0
        else:
            spelt = _in_any_case(path)
            mode = _mode(spelt)
            found = Found([spelt] if stat.S_ISREG(mode) else [], is_named=True)
            if folders and stat.S_ISDIR(mode):
                found = in_folder(spelt)
    except OSError as error:
        raise unreadable(path, error) from error
    except (ValueError, RecursionError):
        found, mode = Found([]), 0
    if found.files:
        return found
    if stat.S_ISDIR(mode) and not folders:
        raise InputError(f'{stated} is a folder. Name the file in it, as in "{text.rstrip("/")}/NAME".')
    if stat.S_ISDIR(mode):
        raise InputError(f"{stated} is a folder with no survey in it.") from dropped_share(path / "*")
    near = difflib.get_close_matches(path.name, set(_names_in(path.parent)) - {path.name}, n=1)
    dropped = dropped_share(path)
    raise InputError(
        f"{stated}, but there is no file {path}. "
        + (f"Did you mean {near[0]}? " if near else "")
        + ("If it is on a network share, check that the share is connected. " if dropped else "")
        + "Paths are relative to the study file."
    ) from dropped


def find_files(study_path: Path, key: str, written: str) -> list[Path]:
    return search(study_path, key, written).files


def companions_of(path: Path) -> list[Path]:
    """The files beside a shapefile that are read with it."""
    suffixes = (".shx", ".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
    return [other for suffix in suffixes if (other := _in_any_case(path.with_suffix(suffix))).is_file()]
