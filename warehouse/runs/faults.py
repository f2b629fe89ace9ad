"""Decides which errors are worth a retry."""

import errno

from warehouse.files.unfinished import DroppedShareError, PausedCopyError, UnfinishedFileError

_PASSING = {
    errno.EAGAIN,
    errno.EBUSY,
    errno.EHOSTDOWN,
    errno.EHOSTUNREACH,
    errno.EIO,
    errno.ENETDOWN,
    errno.ENETRESET,
    errno.ENETUNREACH,
    errno.ENOTCONN,
    errno.ESTALE,
}
# A sharing or lock violation; a drive, network path or name that is gone, busy or slow.
_PASSING_ON_WINDOWS = {21, 32, 33, 51, 53, 54, 55, 59, 64, 67, 121, 1222, 1231, 1232, 2250}
_PASSING_KINDS = (UnfinishedFileError, PausedCopyError, DroppedShareError, TimeoutError, ConnectionError)


def may_pass(error: BaseException | None) -> bool:
    """A file that is being copied or a share that has dropped, but not bad input or a full disk."""
    if error is None:
        return False
    return (
        isinstance(error, _PASSING_KINDS)
        or getattr(error, "errno", None) in _PASSING
        or getattr(error, "winerror", None) in _PASSING_ON_WINDOWS
        or may_pass(error.__cause__)
    )
