"""Lets one process at a time compile a Numba function. The others wait, and then load its machine code.

Numba has no such lock, so on a first run every worker would compile every function.
"""

from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock
from numba.core import caching, compiler_lock, dispatcher

_MOST_SECONDS = 300  # of waiting: the other process may have been suspended


@cache
def share_compiling() -> None:
    """Locks are taken from caller to callee, so no two processes can wait for each other."""
    dispatcher_class: Any = dispatcher.Dispatcher
    cache_class: Any = caching.FunctionCache
    compile_or_load, load = dispatcher_class.compile, cache_class.load_overload
    locks: list[ExitStack] = []  # one for each function that is being compiled, the innermost last

    def compile_and_unlock(function: Any, signature: Any) -> Any:
        with compiler_lock.global_compiler_lock, ExitStack() as held:
            locks.append(held)
            held.callback(locks.pop)
            return compile_or_load(function, signature)

    def load_or_lock(store: Any, signature: Any, context: Any) -> Any:
        if (code := load(store, signature, context)) is not None or not locks:
            return code
        path = Path(store.cache_path, f"{store._impl.filename_base}.lock")
        # Without the lock, each process compiles for itself. A timeout is an OSError too.
        with suppress(OSError, NotImplementedError):
            locks[-1].enter_context(FileLock(path, timeout=_MOST_SECONDS))
        return load(store, signature, context)

    dispatcher_class.compile, cache_class.load_overload = compile_and_unlock, load_or_lock
