"""How kernels are compiled. They check nothing, so their callers validate and reserve room."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])
Array = np.ndarray[Any, Any]

# Numba turns a mix of signed and unsigned words into a float, so kernels cast with these. Unsigned
# indices also spare the test for a negative one.
u64: Any = np.uint64
i64: Any = np.int64

# Kernels allocate nothing, so reference counting (_nrt) would be pure overhead.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first call, and cache on disk: beside the source, or else in the user's folder.

    The cache follows only the kernel's own file. After editing a helper in another file, delete
    `__pycache__`.
    """
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder is writable
        return cast(Function, numba.njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile into the kernels that call it."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def _trailing_zeros(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.uint64), generate


trailing_zeros: Callable[[Any], int] = intrinsic(_trailing_zeros)


def empty(count: int, dtype: np.dtype[Any]) -> Array:
    """An array that starts on a cache line, so that no 32-byte record straddles two."""
    raw = np.empty(count * dtype.itemsize + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + count * dtype.itemsize].view(dtype)


def with_room(array: Array, used: int, needed: int) -> Array:
    """`array`, or a longer copy of its first `used` items. Untouched pages cost no memory."""
    if needed <= len(array):
        return array
    longer = empty(max(needed, 2 * len(array)), array.dtype)
    longer[:used].view(np.uint8)[:] = array[:used].view(np.uint8)
    return longer
