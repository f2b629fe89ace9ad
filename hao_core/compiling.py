"""Compiles the loops that NumPy cannot vectorize, and keeps the machine code for later runs."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def _ingredients(function: FunctionType, seen: set[FunctionType]) -> Iterator[bytes]:
    """The code of a function and of all that it calls, and the module constants that they read."""
    seen.add(function)
    for code in _code_objects(function.__code__):
        literals = [constant for constant in code.co_consts if not isinstance(constant, CodeType)]
        yield code.co_code + repr((literals, code.co_names, function.__defaults__)).encode()
        for name in code.co_names:
            value = function.__globals__.get(name)
            if called := getattr(value, "py_func", None):
                yield from () if called in seen else _ingredients(called, seen)
            elif isinstance(value, np.ndarray):
                yield value.tobytes()
            elif isinstance(value, int | float | str | tuple | slice):
                yield repr(value).encode()
            elif isinstance(value, type):
                yield repr(getattr(value, "_fields", ())).encode()


class _CacheWithCallees(FunctionCache):
    """Numba builds callees and constants into a function's code, but checks only that function's file."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        digest = hashlib.sha256(b"".join(_ingredients(self._py_func, set()))).hexdigest()
        return *super()._index_key(sig, codegen), digest  # type: ignore[no-untyped-call]

    def _load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super()._load_overload(sig, target_context)  # type: ignore[no-untyped-call]
        except (AttributeError, ImportError, EOFError, pickle.UnpicklingError):
            # It is damaged, or names a class that an upgrade has renamed.
            self.flush()  # type: ignore[no-untyped-call]
            return None


def compiled(function: _Function) -> _Function:
    """Compile on first use and keep the result. No fast-math: NaN marks missing ground."""
    jit: Any = numba.njit
    dispatcher = jit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    dispatcher._cache = _CacheWithCallees(function)  # type: ignore[no-untyped-call]
    return cast(_Function, dispatcher)
