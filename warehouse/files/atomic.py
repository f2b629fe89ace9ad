"""Writes a file whole or not at all."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hao_core.errors import InputError

_IN_USE_ON_WINDOWS = (32, 33)  # a sharing or a lock violation


class FileInUseError(InputError):
    """A file cannot be replaced while another program has it open."""


def write_error(cause: OSError, message: str) -> InputError:
    is_in_use = getattr(cause, "winerror", None) in _IN_USE_ON_WINDOWS
    return FileInUseError(message) if is_in_use else InputError(message)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a scratch path that takes the place of `path` if the block ends well."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise write_error(
            error,
            f"{path}: cannot be written ({error.strerror or error}). Check that its folder is writable, "
            "that the disk has room, and that no other program has the file open.",
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def check_writable(folder: Path) -> None:
    """Fail before a long run, not after it. Leaves nothing behind."""
    nearest = None
    try:
        nearest = next((path for path in (folder, *folder.parents) if path.exists()), None)
        # With no such drive or share this fails too, and the system's error tells which it is.
        probe = (nearest or folder) / f".{uuid.uuid4().hex[:12]}.partial"
        probe.touch()
        probe.unlink()
    except OSError as error:
        advice = "Choose" if nearest else "Check that its drive or share is connected, or choose"
        raise InputError(
            f"{folder}: cannot be written to ({error.strerror}). {advice} another folder."
        ) from error
