"""Writes a file whole or not at all."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hao_core.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path that takes the place of `path` if the block ends well."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). Check that its folder is writable, "
            "that the disk has room, and that no other program has the file open."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def check_writable(folder: Path) -> None:
    """Fail before a long run, not after it. Leaves nothing behind."""
    nearest = next(path for path in (folder, *folder.parents) if path.exists())
    probe = nearest / f".{uuid.uuid4().hex[:12]}.partial"
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written to ({error.strerror}). Choose another folder."
        ) from error
