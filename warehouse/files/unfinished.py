"""Files that are not all there: still being copied, cut short, or on a share that has dropped."""

import os
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hao_core.errors import InputError

SETTLE_SECONDS = 0.3  # a file written more lately than this is watched for that long
PAUSE_SECONDS = 3600.0  # a cut file that was written more lately than this may be a copy that has paused
_MOUNT_FOLDERS = ("/Volumes", "/mnt", "/media", "/net")
_SHARING_VIOLATION = 32  # Windows holds a file locked while it copies it


class UnfinishedFileError(InputError):
    """A file changed during the read. Unlike other bad input, it is worth trying again."""


class PausedCopyError(InputError):
    """A file is cut short, and so new that its copy may yet go on."""


class DroppedShareError(InputError):
    """The drive or share that should hold a file is not there."""


def dropped_share(path: Path) -> DroppedShareError | None:
    """For a missing file. A share that drops leaves no drive, an empty mount point, or a dead link."""
    for folder in path.absolute().parents:
        try:
            with os.scandir(folder) as entries:
                is_empty = next(entries, None) is None
        except FileNotFoundError:
            if folder.parent != folder and not folder.is_symlink():
                continue
            sign = "is not there"
        except (OSError, ValueError):
            return None
        else:
            if is_empty and folder != Path.cwd():
                sign = "is empty"
            elif folder.as_posix() in _MOUNT_FOLDERS and folder != path.parent:
                sign = "does not hold its folder"
            else:
                return None
        return DroppedShareError(
            f"{path}: cannot be read, since {folder} {sign}. Check the path, and that its drive or network "
            "share is connected."
        )
    return None


def unreadable(path: Path, error: OSError) -> InputError:
    if getattr(error, "winerror", None) == _SHARING_VIOLATION:
        return UnfinishedFileError(f"{path}: another program is writing it. Run again when that is done.")
    if isinstance(error, FileNotFoundError) and (dropped := dropped_share(path)):
        return dropped
    return InputError(
        f"{path}: cannot be read ({error.strerror or error}). Check the path, and that no other program "
        "holds the file open."
    )


def _is_new(path: Path) -> bool:
    try:
        status = path.stat()
    except OSError:
        return True  # it was there a moment ago
    # A copy may carry the time of its original, but not as its ctime.
    return time.time() - max(status.st_mtime, status.st_ctime) < PAUSE_SECONDS


def cut_short(path: Path, sign: str) -> InputError:
    return (PausedCopyError if _is_new(path) else InputError)(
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
    except (InputError, OSError):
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
