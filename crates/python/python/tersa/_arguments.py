"""Checks of the arguments that many functions have."""

import operator
import os
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._errors import ArgumentError, ArgumentTypeError

Path: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = Path | Iterable[Path]
#: A str stands for its UTF-8.
Text: TypeAlias = str | bytes | bytearray | memoryview

TEXT_TYPES = (str, bytes, bytearray, memoryview)


def number(name: str, value: Any, least: int = 0, most: int = 2**63 - 1) -> int:
    """The `value` of the argument `name`, if it is a whole number in that range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise ArgumentTypeError(f"{name} must be a whole number, and cannot be {reprlib.repr(value)}") from None
    if whole < least:
        raise ArgumentError(f"{name} must be at least {least}")
    if whole > most:
        raise ArgumentError(f"{name} must be at most {most}")
    return whole


def optional(name: str, value: Any, least: int = 0, most: int = 2**63 - 1) -> int | None:
    """The same, or None."""
    return None if value is None else number(name, value, least, most)


def path(value: Any) -> str:
    """`value` as a path, with any leading ~ expanded."""
    try:
        text = os.path.expanduser(os.fsdecode(value))
        is_sound = b"\0" not in os.fsencode(text) and text != ""
    except TypeError:
        raise ArgumentTypeError(f"a path must be a str or a Path, and cannot be {reprlib.repr(value)}") from None
    except ValueError:
        is_sound = False
    if not is_sound:
        raise ArgumentError(f"{reprlib.repr(value)} cannot be a path")
    return text


def paths(value: Any) -> list[str]:
    """One path or several, as a list."""
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        raise ArgumentTypeError("the inputs must be the paths of files and folders; save the documents first")
    if isinstance(value, str | bytes | os.PathLike) or not is_iterable(value):
        return [path(value)]
    all_paths = [path(one) for one in value]
    if not all_paths:
        raise ArgumentError("there is no input; name at least one file or folder")
    return all_paths


def several(value: Any) -> Any:
    """A batch of `value` alone if that is one text, and otherwise `value`."""
    return [value] if isinstance(value, TEXT_TYPES) else value


def is_iterable(value: Any) -> bool:
    """Whether `value` has items. An array without dimensions claims to, and has none."""
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0
