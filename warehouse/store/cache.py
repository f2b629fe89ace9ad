"""Answers to jobs, one file each. All of the cache can be computed again, so it may be deleted."""

import hashlib
import os
import re
import time
from contextlib import suppress
from pathlib import Path

from hao_core.errors import InputError
from warehouse.files.atomic import replacing
from warehouse.store.workspace import Workspace

_DAY = 86_400  # seconds


def _entry(workspace: Workspace, key: str) -> Path:
    return workspace.cache / key[:2] / f"{key}.answer"


def _seal(key: str, answer: bytes) -> bytes:
    return hashlib.sha256(key.encode() + answer).hexdigest().encode()


def mark_used(entry: Path) -> None:
    with suppress(OSError):
        os.utime(entry)


def read_answer(workspace: Workspace, key: str) -> str | None:
    """The answer's JSON. A changed digit still parses, so an entry must match its checksum."""
    entry = _entry(workspace, key)
    try:
        seal, _, answer = entry.read_bytes().partition(b"\n")
    except OSError:
        return None
    if seal != _seal(key, answer):
        return None
    mark_used(entry)
    return answer.decode(errors="replace")


def write_answer(workspace: Workspace, key: str, answer: str) -> None:
    try:
        with replacing(_entry(workspace, key)) as scratch:
            scratch.write_bytes(_seal(key, answer.encode()) + b"\n" + answer.encode())
    except InputError:
        # Windows cannot replace an entry that another run has just written and is reading.
        if read_answer(workspace, key) is None:
            raise


def prune(workspace: Workspace, days: float) -> tuple[int, int]:
    """Deletes entries unused for `days`, and what killed runs left. Returns the files and bytes freed."""
    entries = (
        path for path in workspace.cache.glob("*/*") if re.fullmatch(r"[0-9a-f]{32}\.(answer|zip)", path.name)
    )
    # A young scratch file may belong to a run that is under way.
    scratch = [*workspace.root.glob("*/.*.partial"), *workspace.cache.glob("*/.*.partial")]
    files = size = 0
    for path, age in (dict.fromkeys(entries, days) | dict.fromkeys(scratch, 1)).items():
        try:
            status = path.stat()
            if status.st_mtime <= time.time() - age * _DAY:
                path.unlink()
                files, size = files + 1, size + status.st_size
        except FileNotFoundError:
            continue
        except OSError as error:
            raise InputError(
                f"{path}: cannot be deleted ({error.strerror}). Check that its folder is writable."
            ) from error
    return files, size
