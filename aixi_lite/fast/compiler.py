"""How kernels are compiled. They check nothing, so their callers validate and reserve room."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
Array = np.ndarray[Any, Any]

# Numba turns a mix of signed and unsigned words into a float, so kernels cast with these. Unsigned
# indices also spare the test for a negative one.
u64: Any = np.uint64
i64: Any = np.int64

# Kernels allocate nothing, so reference counting (_nrt) would be pure overhead.
_njit: Any = partial(numba.njit, error_model="numpy", _nrt=False)


def kernel(function: Function, nogil: bool = False) -> Function:
    """Compile on first call, and cache on disk: beside the source, or else in the user's folder.

    The cache follows only the kernel's own file. After editing a helper in another file, delete
    `__pycache__`.
    """
    try:
        return cast(Function, _njit(function, nogil=nogil, cache=True))
    except RuntimeError:  # no folder is writable
        return cast(Function, _njit(function, nogil=nogil))


def threaded_kernel(function: Function) -> Function:
    """A kernel that lets other threads run meanwhile."""
    return kernel(function, nogil=True)


def helper(function: Function) -> Function:
    """Compile into the kernels that call it."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(Function, _njit(function, **options))


def empty(count: int, dtype: np.dtype[Any]) -> Array:
    """An array that starts on a cache line, so that no 32-byte record straddles two."""
    raw = np.empty(count * dtype.itemsize + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + count * dtype.itemsize].view(dtype)


def with_room(array: Array, used: int, needed: int) -> Array:
    """`array`, or a longer copy of its first `used` items. Untouched pages cost no memory."""
    if needed <= len(array):
        return array
    growth = 2 if len(array) < 2**24 else 4  # a copy is the peak of memory, so make large ones rare
    longer = empty(max(needed, growth * len(array)), array.dtype)
    longer[:used].view(np.uint8)[:] = array[:used].view(np.uint8)
    return longer
