"""Many results at once, with no Python object for each."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _tersa
from ._errors import RangeError

Numbers: TypeAlias = NDArray[np.int64]


class Strings:
    """A column of names, of strings of bytes, or of strings of token ids.

    pyarrow and polars take it without a copy, and any batch query does. An item is a str, bytes, or an array of ids.
    A slice, an array of rows or a mask gives another column.
    """

    __slots__ = ("_native",)

    def __init__(self, native: _tersa.Strings) -> None:
        self._native = native

    def __len__(self) -> int:
        return len(self._native)

    def __getitem__(self, key: Any) -> Any:
        try:
            row = operator.index(key)
        except TypeError:
            return Strings(self._native.take(np.ascontiguousarray(np.arange(len(self), dtype=np.uint64)[key])))
        if not -len(self) <= row < len(self):
            raise RangeError(f"there is no row {row} among {len(self)}")
        return self._native.item(row % len(self))

    def __iter__(self) -> Iterator[Any]:
        return map(self._native.item, range(len(self)))

    def __eq__(self, other: object) -> Any:
        """Compares each item, as an array does."""
        return np.asarray(self) == other

    def __ne__(self, other: object) -> Any:
        return np.asarray(self) != other

    def tolist(self) -> list[Any]:
        """All items, in linear time."""
        return self._native.tolist()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        items = np.fromiter(self.tolist(), dtype=object, count=len(self))
        return items if dtype is None else items.astype(dtype)

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        return self._native.export()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.tolist(),)

    def __repr__(self) -> str:
        shown = [reprlib.repr(item) for item in self[:5]] + ["..."] * (len(self) > 5)
        return f"<tersa.Strings of {len(self):,}: {', '.join(shown)}>"


def _restore(items: list[Any]) -> Strings:
    return Strings(_tersa.Strings(items))


class Columns(dict[str, Any]):
    """A table, as a dict of columns of equal length. Each is a NumPy array or `Strings`, and an attribute too.

    `pyarrow.table`, `pandas.DataFrame` and `polars.DataFrame` take it as it is. As for any dict, `len` counts its
    columns.
    """

    @classmethod
    def _of(cls, columns: Mapping[str, Any]) -> Columns:
        return cls({name: Strings(one) if isinstance(one, _tersa.Strings) else one for name, one in columns.items()})

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"there is no column {name!r}; there are {', '.join(self)}")
        return self[name]

    @property
    def row_count(self) -> int:
        """The length of each column."""
        return len(next(iter(self.values()), ()))

    def rows(self, *names: str) -> list[tuple[Any, ...]]:
        """A tuple for each row, of the columns with these `names` or of all. It takes linear time."""
        return list(zip(*(self[name].tolist() for name in names or self), strict=True))

    def __repr__(self) -> str:
        first = Columns({name: column[:5] for name, column in self.items()}).rows()
        cells = [list(self), *([reprlib.repr(cell) for cell in row] for row in first)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in cells] + ["..."] * (self.row_count > len(first))
        return "\n".join([f"<tersa.Columns of {self.row_count:,} row{'s' * (self.row_count != 1)}>", *lines])


def array_of(values: Any) -> NDArray[Any]:
    """`values` as an array. Lists of unequal lengths give one without dimensions or numbers, which callers refuse."""
    try:
        return np.asarray(values)
    except ValueError:
        return np.asarray(None)
