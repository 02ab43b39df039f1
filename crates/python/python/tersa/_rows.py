"""Python's own objects as documents. Dicts are read as the records of JSON Lines are."""

import math
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ._arguments import TEXT_TYPES
from ._errors import ArgumentTypeError, InputError, warn


def fields_of(field: str | Sequence[str] | None) -> list[str]:
    """The option `field` as a list."""
    fields = list(field) if isinstance(field, list | tuple) else [] if field is None else [field]
    if not all(isinstance(one, str) for one in fields):
        raise ArgumentTypeError("field must be a str, or a list of them")
    return [str(one) for one in fields] or ["text"]


def read(
    items: Iterable[Any], field: str | Sequence[str] | None, id_field: str | None
) -> Iterator[tuple[int, Any, Any]]:
    """The number, any name, and the content of each of `items`: a content, a pair, or a dict with these fields."""
    fields, nulls = fields_of(field), 0
    for number, item in enumerate(items):
        name, content = None, item
        if isinstance(item, Mapping):
            name, content = _record(item, fields, id_field, number)
        elif isinstance(item, tuple | list) and len(item) == 2 and not isinstance(item[1], numbers.Integral):
            name, content = item
        if _is_null(content):
            nulls += 1
        else:
            yield number, None if _is_null(name) else name if isinstance(name, TEXT_TYPES) else str(name), content
    if nulls > 0:
        warn(f"skipped documents whose text is None: {nulls}")


def _record(row: Mapping[Any, Any], fields: list[str], id_field: str | None, number: int) -> tuple[Any, Any]:
    """The name and the content of the `row` with this `number`."""
    found = [value for field in fields for value in _values(row, field)]
    names = [row.get("id")] if id_field is None else list(_values(row, id_field))
    if not found or not names:
        missing, known = id_field if found else fields[0], ", ".join(map(str, row))
        raise InputError(f"row {number} has no field {missing!r}; choose among {known} with field= and id_field=")
    values = [value for value in found if not _is_null(value)]
    if len(values) > 1 and all(isinstance(value, str | numbers.Real) for value in values):
        values = ["\n".join(str(value).lower() if isinstance(value, bool) else str(value) for value in values)]
    if len(values) > 1:
        raise InputError(f"in row {number}, the fields hold several values that are not all str or numbers")
    return names[0], values[0] if values else None


def _values(value: Any, path: str) -> Iterator[Any]:
    """What is at a dotted `path` within `value`. A list stands for all its items, unless a number picks one."""
    step, _, rest = path.partition(".")
    # pandas holds lists as arrays of objects.
    is_list = isinstance(value, list | tuple) or (getattr(value, "dtype", None) == "O" and value.ndim == 1)
    if value is None or (not path and not (is_list and len(value) > 0 and isinstance(value[0], str))):
        yield value
    elif is_list and step.isdecimal():
        yield from _values(value[int(step)] if int(step) < len(value) else None, rest)
    elif is_list:
        for item in value if len(value) > 0 else [None]:
            yield from _values(item, path)
    elif isinstance(value, Mapping) and path in value:
        yield from _values(value[path], "")
    elif isinstance(value, Mapping) and step in value:
        yield from _values(value[step], rest)


def _is_null(value: Any) -> bool:
    """pandas spells a missing value as NaN."""
    return value is None or (isinstance(value, float) and math.isnan(value))
