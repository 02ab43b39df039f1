"""The shapes in which Python holds documents."""

import itertools
import numbers
import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ._arguments import TEXT_TYPES, is_iterable
from ._errors import ArgumentTypeError, InputError, warn

#: A data set is asked for so many rows at a time.
_BATCH_LEN = 1000


def tell_files(inputs: Any) -> tuple[bool, Any]:
    """Whether `inputs` are paths and not documents; and the same inputs, of which the first may have been taken."""
    if isinstance(inputs, Mapping) or tables_of(inputs) is not None:
        return False, inputs
    if isinstance(inputs, str | bytes | os.PathLike) or not is_iterable(inputs):
        return True, inputs
    items = iter(inputs)
    first = list(itertools.islice(items, 1))
    return all(isinstance(item, str | os.PathLike) for item in first), itertools.chain(first, items)


def tables_of(documents: Any) -> Iterable[Any] | None:
    """The Arrow tables of `documents`, if they are a table, a column or a Hugging Face data set."""
    if hasattr(documents, "with_format") and hasattr(documents, "iter"):
        return _batches(documents)
    if type(documents).__module__.startswith("polars.") and hasattr(documents, "__arrow_c_stream__"):
        # It exports a column of nothing but nulls in a form that Arrow's library refuses.
        empty = [name for name, dtype in getattr(documents, "schema", {}).items() if "Null" in str(dtype)]
        return [documents.drop(empty) if empty else documents]
    if hasattr(documents, "__arrow_c_stream__") or hasattr(documents, "__arrow_c_array__"):
        return [documents]
    return None


def _batches(dataset: Any) -> Iterator[Any]:
    yield from dataset.with_format("arrow").iter(batch_size=_BATCH_LEN)


def pairs_of(documents: Any, field: str | Sequence[str] | None, id_field: str | None) -> Iterator[tuple[Any, Any]]:
    """The name and the content of each of `documents`, which are no tables."""
    if isinstance(documents, Mapping):
        if any(hasattr(content, "with_format") for content in itertools.islice(documents.values(), 1)):
            raise ArgumentTypeError(f"choose one split of the data set, such as [{next(iter(documents))!r}]")
        documents = documents.items()
    if isinstance(documents, (*TEXT_TYPES, os.PathLike)) or not is_iterable(documents):
        raise ArgumentTypeError(f"{reprlib.repr(documents)} is no collection of documents; tersa.build reads files")

    fields, nulls = [field] if isinstance(field, str) else list(field or ["text"]), 0
    for number, item in enumerate(documents):
        name, content = number, item
        if isinstance(item, Mapping):
            name, content = _record(item, fields, id_field, number)
        elif isinstance(item, tuple | list) and len(item) == 2 and not isinstance(item[1], numbers.Number):
            name, content = item
        if content is None:
            nulls += 1
        else:
            yield (str(name) if isinstance(name, os.PathLike | numbers.Integral) else name), content
    if nulls > 0:
        warn(f"skipped documents whose text is None: {nulls}")


def _record(row: Mapping[Any, Any], fields: list[str], id_field: str | None, number: int) -> tuple[Any, Any]:
    """The name and the content of the `row` with this `number`."""
    try:
        values = [value for field in fields for value in _values(row, field) if value is not None]
        name = row.get("id") if id_field is None else next(_values(row, id_field), None)
    except KeyError as error:
        known = ", ".join(map(str, row))
        raise InputError(f"row {number} has no field {error}; choose among {known} with field= and id_field=") from None
    if len(values) > 1 and all(isinstance(value, str) for value in values):
        values = ["\n".join(values)]
    if len(values) > 1:
        raise InputError(f"in row {number}, the fields hold several values that are not all str")
    return number if name is None else name, values[0] if values else None


def _values(value: Any, path: str) -> Iterator[Any]:
    """What is at a dotted `path` within `value`. A list stands for all its items, unless a number picks one."""
    step, _, rest = path.partition(".")
    is_list = isinstance(value, list | tuple)
    if value is None or (not path and not (is_list and value and isinstance(value[0], str))):
        yield value
    elif is_list and step.isdecimal():
        yield from _values(value[int(step)] if int(step) < len(value) else None, rest)
    elif is_list:
        for item in value:
            yield from _values(item, path)
    elif isinstance(value, Mapping) and path in value:
        yield from _values(value[path], "")
    elif isinstance(value, Mapping) and step in value:
        yield from _values(value[step], rest)
    else:
        raise KeyError(path)
