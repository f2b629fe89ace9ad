"""Refuses a file that changes while it is read, as one that is still being copied does."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hao_core.errors import InputError


class UnfinishedFileError(InputError):
    """A file changed during the read. Unlike other bad input, it is worth trying again."""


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
    for path, state in before.items():
        if _state(path) != state:
            raise UnfinishedFileError(
                f"{path}: changed while it was read, so it may still be being copied. "
                "Run again when it is whole."
            )
