"""The jobs that read files as they are."""

from __future__ import annotations

import base64
import json
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _arguments, _opening, _tersa
from ._arguments import Paths
from ._columns import Columns
from ._errors import ArgumentTypeError, Error, warn
from ._index import Index
from ._results import FileLine

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import GrepOptions, ReadOptions


def read(inputs: Paths, **options: Unpack[ReadOptions]) -> Columns:
    """All documents in files and folders, such as the reads in FASTQ, in memory. It takes linear time.

    The columns are `name`, `content` as bytes, and for reads their `qualities`. See `ReadOptions`.
    """
    return Columns._of(_tersa.read(_arguments.paths(inputs), options))


def grep(
    patterns: str | Sequence[str], paths: Paths = ".", *, index: Index | None = None, **options: Unpack[GrepOptions]
) -> list[FileLine]:
    """The lines that ripgrep finds in the files at `paths`, as they are on disk. See `GrepOptions`.

    The `index`, by default the one that `sync` has made in or above the first path, only rules files out. So a stale
    one makes the search slower, and never wrong.
    """
    files = _arguments.paths(paths)
    if index is not None and not isinstance(index, Index):
        raise ArgumentTypeError("index must be an Index")
    native = _own_index(files[0]) if index is None else index._native
    lines = []
    for printed in _tersa.grep(_arguments.several(patterns), files, native, options).splitlines():
        event = json.loads(printed)
        if event["type"] in ("match", "context"):
            line = event["data"]
            text = _bytes(line["lines"]).removesuffix(b"\n")
            matches = [(match["start"], match["end"]) for match in line["submatches"]]
            path = os.fsdecode(_bytes(line["path"]))
            lines.append(FileLine(path, line["line_number"], text, matches, line["absolute_offset"]))
    return lines


def _own_index(path: str) -> _tersa.Index | None:
    found = _tersa.find_index(path if os.path.isdir(path) else os.path.dirname(os.path.abspath(path)))
    try:
        index = None if found is None else _opening.open(found)
    except Error as error:
        warn(f"every file is read, since {error}")
        return None
    return index._native if isinstance(index, Index) else None


def _bytes(value: dict[str, Any]) -> bytes:
    """ripgrep gives a string as text if it is UTF-8, and else in Base64."""
    return str(value["text"]).encode() if "text" in value else base64.b64decode(value["bytes"])
