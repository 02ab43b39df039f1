"""The containers in which Python holds documents, as Arrow tables where that is safe and else as rows."""

import itertools
import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ._arguments import TEXT_TYPES, is_iterable
from ._columns import Columns
from ._errors import ArgumentTypeError, InputError
from ._rows import fields_of

#: A data set is asked for so many rows at a time.
_BATCH_LEN = 1000


class Source(NamedTuple):
    """Tables, or else what `_rows.read` takes."""

    are_tables: bool
    items: Iterable[Any]


def tell_files(inputs: Any) -> tuple[bool, Any]:
    """Whether `inputs` are paths and not documents; and the same inputs, of which the first may have been taken."""
    if isinstance(inputs, Mapping) or _is_arrow(inputs) or _is_data_set(inputs) or _is_from("polars", inputs):
        return False, inputs
    if isinstance(inputs, str | bytes | os.PathLike) or not is_iterable(inputs):
        return True, inputs
    items = iter(inputs)
    first = list(itertools.islice(items, 1))
    return all(isinstance(item, str | os.PathLike) for item in first), itertools.chain(first, items)


def source_of(documents: Any, field: str | Sequence[str] | None, id_field: str | None) -> Source:
    """How `documents` are read. Of a frame or a data set, only the columns of these fields are touched."""
    fields = fields_of(field)
    if not isinstance(id_field, str | None):
        raise ArgumentTypeError("id_field must be a str")
    if _is_data_set(documents):
        return _of_data_set(documents, fields, id_field)
    if _is_from("polars", documents) and hasattr(documents, "collect"):
        raise ArgumentTypeError("a lazy frame has no rows yet; call its collect()")
    if _is_from("polars", documents) and hasattr(documents, "columns"):
        frame = documents[_wanted(documents.columns, fields, id_field)]
        # Arrow's library refuses these types as polars exports them.
        is_plain = not any(word in str(frame.dtypes) for word in ["Null", "128", "Object"])
        return Source(True, [frame]) if is_plain else Source(False, frame.iter_rows(named=True))
    if _is_from("pandas", documents):
        return _of_pandas(documents, fields, id_field)
    if isinstance(documents, Columns):
        raise ArgumentTypeError("choose the names and the contents among the columns, as in zip(it.name, it.content)")
    if _is_arrow(documents):
        return Source(True, [documents])
    if isinstance(documents, Mapping):
        if any(map(_is_data_set, itertools.islice(documents.values(), 1))):
            raise ArgumentTypeError(f"choose one split of the data set, such as [{next(iter(documents))!r}]")
        return Source(False, documents.items())
    if isinstance(documents, (*TEXT_TYPES, os.PathLike)) or not is_iterable(documents):
        raise ArgumentTypeError(f"{reprlib.repr(documents)} is no collection of documents; tersa.build reads files")
    return Source(False, documents)


def _of_data_set(data_set: Any, fields: list[str], id_field: str | None) -> Source:
    # The rows of a stream need not have one schema, and a transform is applied only to rows.
    if not hasattr(data_set, "format"):
        return Source(False, data_set.with_format(None))
    if data_set.format["type"] == "custom":
        return Source(False, data_set)
    chosen = data_set.with_format("arrow", columns=_wanted(data_set.column_names, fields, id_field))
    return Source(True, chosen.iter(batch_size=_BATCH_LEN))


def _of_pandas(frame: Any, fields: list[str], id_field: str | None) -> Source:
    if not hasattr(frame, "columns"):
        frame = frame.to_frame(fields[0])
    if frame.index.name == (id_field or "id") and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    frame = frame[_wanted(frame.columns, fields, id_field)].reset_index(drop=True)
    if not frame.columns.is_unique:
        raise InputError("the frame has two columns of one name; rename one")
    # Python's objects need not be of one type, and are read as they are.
    if all(dtype.kind in "iu" or _has_arrow(dtype) for dtype in frame.dtypes):
        return Source(True, [frame])
    return Source(False, _rows_of_pandas(frame))


def _rows_of_pandas(frame: Any) -> Iterator[dict[str, Any]]:
    rows, gaps = frame.itertuples(index=False, name=None), frame.isna().itertuples(index=False, name=None)
    for row, gap in zip(rows, gaps, strict=True):
        yield {name: None if is_gap else one for name, one, is_gap in zip(frame.columns, row, gap, strict=True)}


def _wanted(columns: Iterable[Any], fields: list[str], id_field: str | None) -> list[str]:
    """Those `columns` that hold the fields."""
    names, wanted = [name for name in columns if isinstance(name, str)], []
    for field in [*fields, id_field or "id"]:
        holders = [name for name in names if field == name or field.startswith(name + ".")]
        if not holders and (field in fields or id_field is not None):
            raise InputError(f"there is no column {field!r}; choose among {', '.join(names)} with field= and id_field=")
        wanted += holders
    return list(dict.fromkeys(wanted))


def _has_arrow(dtype: Any) -> bool:
    return str(getattr(dtype, "storage", "")).startswith("pyarrow")


def _is_arrow(value: Any) -> bool:
    return hasattr(value, "__arrow_c_stream__") or hasattr(value, "__arrow_c_array__") or _is_from("pandas", value)


def _is_data_set(value: Any) -> bool:
    return hasattr(value, "with_format") and hasattr(value, "iter")


def _is_from(package: str, value: Any) -> bool:
    """Whether `value` is a frame or a series of that `package`."""
    kinds = type(value).__mro__
    return any(one.__module__.split(".")[0] == package and one.__name__.endswith(("Frame", "Series")) for one in kinds)
