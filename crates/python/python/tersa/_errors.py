"""The exceptions. Each is an `Error`, and also the built-in that fits."""

import inspect
import os
import warnings


class Error(Exception):
    """Any failure of Tersa. Its message names the cause, and the cure if there is one."""


class ArgumentError(Error, ValueError):
    """An argument has a value that it cannot take, or does not go with another."""


class ArgumentTypeError(Error, TypeError):
    """An argument is of the wrong type, or there is no such option."""


class DocumentError(Error, KeyError):
    """The index has no such document."""

    # A KeyError would put its message in quotes.
    __str__ = Exception.__str__


class RangeError(Error, IndexError, ValueError):
    """Some offsets are not within their document."""


class InputError(Error, ValueError):
    """An input is broken, or is not what the options say."""


class FormatError(Error, ValueError):
    """A file is no index, or a damaged one, or one that needs a newer Tersa."""


class SearchLimitError(Error, ValueError):
    """An inexact search allows too many errors for its pattern, or takes too many steps."""


class MemoryLimitError(Error, MemoryError):
    """A job or an answer needs more memory than is allowed."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class NotFoundError(FileError, FileNotFoundError):
    """A file or a folder is not there."""


class AccessError(FileError, PermissionError):
    """A file or a folder may not be used."""


class OccupiedError(FileError, FileExistsError):
    """The path for an index holds something else."""


class LockedError(FileError, BlockingIOError):
    """Another writer is changing the index."""


class ClusterError(Error, RuntimeError):
    """The machines of a cluster cannot do their job together."""


class InputWarning(UserWarning):
    """Something was left out, or perhaps not read as it was meant."""


for _class in [value for value in globals().values() if isinstance(value, type)]:
    _class.__module__ = "tersa"


def warn(message: str) -> None:
    """Issues an `InputWarning` for the line that has called the package."""
    package = os.path.dirname(__file__) + os.sep
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
