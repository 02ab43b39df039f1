"""Opening an index of either sort."""

from typing import Any

from . import _arguments, _tersa
from ._arguments import Path
from ._index import Index
from ._tokens import TokenIndex


def open(path: Path, memory: int | str | None = None) -> Any:
    """Maps the index at `path`, in a few milliseconds whatever its size.

    It is a `TokenIndex` if it holds tokens, and else an `Index`. It goes on showing the state in which it was opened.
    An answer or an analysis that needs more `memory`, by default most of what is free, is refused.
    """
    path, limit = _arguments.path(path), limit_of(memory)
    return wrap(_tersa.Index.open(path, limit), path, limit)


def from_bytes(data: bytes, memory: int | str | None = None) -> Any:
    """The `Index` or `TokenIndex` whose `to_bytes` gave `data`, in linear time."""
    limit = limit_of(memory)
    return wrap(_tersa.Index.from_bytes(data, limit), None, limit)


def wrap(native: _tersa.Index, path: str | None, memory: int | None = None) -> Index | TokenIndex:
    return (TokenIndex if native.has_tokens else Index)(native, path, memory)


def limit_of(memory: int | str | None) -> int | None:
    return None if memory is None else _tersa.parse_size("memory", memory)
