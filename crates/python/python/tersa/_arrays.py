"""Suffix arrays and LCP arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _tersa
from ._columns import array_of
from ._errors import ArgumentError, ArgumentTypeError


def suffix_array(data: bytes | ArrayLike, *, algorithm: str = "auto") -> NDArray[np.signedinteger[Any]]:
    """The start of each suffix of `data`, in sorted order. It takes linear time, and has no entry for a sentinel.

    The data is bytes, a str of ASCII, or whole numbers from 0 to 2^32 - 1. The result has 32 bits for each entry if
    that is enough, and else 64.
    """
    if not isinstance(algorithm, str) or not algorithm.isascii():
        raise ArgumentTypeError("algorithm must be the name of one, such as 'sais'")
    return _tersa.suffix_array(_symbols(data), algorithm)


def lcp_array(data: bytes | ArrayLike, suffix_array: ArrayLike | None = None) -> NDArray[np.signedinteger[Any]]:
    """For each sorted suffix, the length of the prefix that it shares with the one before. The first entry is 0.

    It takes linear time. A `suffix_array` of the data saves the sort, and is checked.
    """
    positions = None if suffix_array is None else _contiguous(_numbers(suffix_array), np.uint64)
    return _tersa.lcp_array(_symbols(data), positions)


def _symbols(data: Any) -> NDArray[Any]:
    """`data` as an array of the narrowest type that the library sorts."""
    if isinstance(data, str):
        if not data.isascii():
            raise ArgumentError("the positions in a str beyond ASCII could count characters or bytes; encode it")
        data = data.encode()
    numbers = np.frombuffer(data, np.uint8) if isinstance(data, bytes) else _numbers(data)
    largest = 0 if numbers.dtype.itemsize == 1 else int(numbers.max(initial=0))
    if largest >= 2**32:
        raise ArgumentError("a symbol must be less than 2^32")
    return _contiguous(numbers, np.min_scalar_type(largest))


def _numbers(values: Any) -> NDArray[Any]:
    array = array_of(values)
    if array.ndim == 1 and array.size == 0:
        return np.zeros(0, np.uint8)
    if array.ndim != 1 or array.dtype.kind not in "biu":
        raise ArgumentTypeError("the data must be bytes, or whole numbers in one dimension")
    if array.dtype.kind == "i" and array.min() < 0:
        raise ArgumentError("the numbers cannot be negative")
    return array


def _contiguous(array: NDArray[Any], dtype: Any) -> NDArray[Any]:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
