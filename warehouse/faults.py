"""Tells a fault that may pass from one that will not."""

import errno

from warehouse.readers.unfinished import UnfinishedFileError

_PASSING = {
    errno.EAGAIN,
    errno.EBUSY,
    errno.EHOSTDOWN,
    errno.EHOSTUNREACH,
    errno.EIO,
    errno.ENETDOWN,
    errno.ENETRESET,
    errno.ENETUNREACH,
    errno.ESTALE,
}
# A sharing or lock violation; a network path or name that is gone, busy or slow.
_PASSING_ON_WINDOWS = {32, 33, 53, 54, 59, 64, 121}


def may_pass(error: BaseException | None) -> bool:
    """A file that is being copied or a share that has dropped, but not bad input or a full disk."""
    if error is None:
        return False
    return (
        isinstance(error, UnfinishedFileError | TimeoutError | ConnectionError)
        or getattr(error, "errno", None) in _PASSING
        or getattr(error, "winerror", None) in _PASSING_ON_WINDOWS
        or may_pass(error.__cause__)
    )
