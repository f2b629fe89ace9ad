"""Refuses a file that changes while it is read, as one that is still being copied does."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hao_core.errors import InputError

SETTLE_SECONDS = 0.3  # a file written more lately than this is watched for that long
_SHARING_VIOLATION = 32  # Windows holds a file locked while it copies it


class UnfinishedFileError(InputError):
    """A file changed during the read. Unlike other bad input, it is worth trying again."""


def unreadable(path: Path, error: OSError) -> InputError:
    if getattr(error, "winerror", None) == _SHARING_VIOLATION:
        return UnfinishedFileError(f"{path}: another program is writing it. Run again when that is done.")
    return InputError(
        f"{path}: cannot be read ({error.strerror or error}). Check the path, and that no other program "
        "holds the file open."
    )


def cut_short(path: Path, sign: str) -> InputError:
    return InputError(
        f"{path}: is cut short or damaged: {sign}. If it is still being copied, wait; "
        "otherwise export it again."
    )


def _state(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


@contextmanager
def unchanged(paths: Iterable[Path]) -> Iterator[None]:
    """A change also explains any other fault found in the file, so it takes that fault's place."""
    before = {path: _state(path) for path in paths}
    try:
        yield
    except UnfinishedFileError:
        raise
    except InputError:
        _check(before)
        raise
    _check(before)


def _check(before: dict[Path, tuple[int, int] | None]) -> None:
    # A quick read can fall between two writes of a slow copy.
    ages = [time.time() - state[1] / 1e9 for state in before.values() if state]
    time.sleep(max((SETTLE_SECONDS - age for age in ages if 0 <= age < SETTLE_SECONDS), default=0))
    for path, state in before.items():
        if _state(path) != state:
            raise UnfinishedFileError(
                f"{path}: changed while it was read, so it may still be being copied. "
                "Run again when it is whole."
            )
