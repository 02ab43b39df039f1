"""Building and changing an index."""

from __future__ import annotations

import os
import threading
from typing import TYPE_CHECKING, Any

from . import _arguments, _documents, _opening, _rows, _tersa
from ._analysis import Analysis
from ._arguments import Path, Paths
from ._base import BaseIndex
from ._errors import ArgumentError, ArgumentTypeError, DocumentError, NotFoundError, warn
from ._options import split_reading
from ._progress import Reporter, reporting
from ._results import Changes, Summary

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from typing_extensions import Self, Unpack

    from ._options import BuildOptions, IndexOptions, JobOptions, ReadOptions, Resources


class Builder:
    """Builds an index step by step, in the folder at `path` or in memory. See `IndexOptions`.

    Readers see nothing of it before `finish`, and then all. The end of a `with` block finishes it, or after an
    exception discards it. Adding takes time linear in the text, and stays within `memory`.
    """

    def __init__(self, path: Path | None = None, **options: Unpack[IndexOptions]) -> None:
        folder = None if path is None else _arguments.path(path)
        self._start(_tersa.Builder.create(folder, options), folder)

    @classmethod
    def update(cls, path: Path, *, append: bool = False, **options: Unpack[Resources]) -> Self:
        """Starts a change of the index at `path`. A document replaces those of its name, except with `append`."""
        folder = _arguments.path(path)
        return cls._of(_tersa.Builder.update(folder, bool(append), options), folder)

    def add(self, name: str | bytes, content: Any, *, sequence: bool | None = None) -> None:
        """Adds a document: a str, bytes, or token ids.

        A `sequence` is folded to upper case. By default it is one if it is added to an index of sequences.
        """
        with self._lock:
            self._native.add(name, content, self._is_sequence(sequence))

    def add_documents(
        self,
        documents: Any,
        *,
        field: str | Sequence[str] | None = None,
        id_field: str | None = None,
        sequences: bool | None = None,
    ) -> None:
        """Adds many documents, and holds only a few at a time. They may be:

        - a dict from names to contents, or any iterable of such pairs;
        - an iterable of contents;
        - an iterable of dicts, a Hugging Face data set, or a table of Arrow, pandas or polars. Their `field` and
          `id_field` are those of `ReadOptions`.

        One without a name or an id is named by its number: from 0 in a new index, and else on from those that are
        there, so that it replaces none. For `sequences`, see `add`.
        """
        source = _documents.source_of(documents, field, id_field)
        with self._lock:
            is_sequence = self._is_sequence(sequences)
            self._native.start_rows()
            if source.are_tables:
                self._native.add_tables(source.items, is_sequence, {"field": field, "id_field": id_field})
                return
            for row, name, content in _rows.read(source.items, field, id_field):
                if name is None:
                    self._native.add_row(row, content, is_sequence)
                else:
                    self._native.add(name, content, is_sequence)

    def add_files(self, inputs: Paths, **options: Unpack[ReadOptions]) -> Summary:
        """Adds the documents in files and folders, and says what was read. See `ReadOptions`."""
        with self._lock:
            return Summary(**self._native.add_files(_arguments.paths(inputs), options))

    def add_index(self, index: BaseIndex[Any, Any] | Path) -> None:
        """Adds all documents of an index, or of the one at a path, by a copy of its segments."""
        other = index if isinstance(index, BaseIndex) else _opening.open(index)
        with self._lock:
            self._native.add_index(other._native)

    def remove(self, name: str | bytes) -> int:
        """Removes the documents called `name` that the index had before this change, and gives their number."""
        with self._lock:
            return self._native.remove([name])[0]

    def finish(self, *, compact: bool = False) -> Any:
        """Commits, and gives the `Index` or `TokenIndex`. With `compact`, all segments are joined first."""
        with self._lock:
            self._is_open = False
            return finished(self._native.finish(bool(compact)), self._path)

    def discard(self) -> None:
        """Drops all that was added, and leaves the folder as it was."""
        with self._lock:
            self._is_open = False
            self._native.discard()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, exception: type[BaseException] | None, *_: object) -> None:
        if exception is None and self._is_open:
            self.finish()
        self.discard()

    def __repr__(self) -> str:
        place = "in memory" if self._path is None else f"of {self._path!r}"
        return f"<tersa.Builder {place}{'' if self._is_open else ', ended'}>"

    @classmethod
    def _of(cls, native: _tersa.Builder, path: str | None) -> Self:
        builder = cls.__new__(cls)
        builder._start(native, path)
        return builder

    def _start(self, native: _tersa.Builder, path: str | None) -> None:
        self._native, self._lock, self._is_open = native, threading.RLock(), True
        self._path = None if path is None else os.path.abspath(path)

    def _is_sequence(self, chosen: bool | None) -> bool:
        return self._native.has_sequences if chosen is None else bool(chosen)

    def _add_any(self, inputs: Any, sequences: bool | None, reading: dict[str, Any]) -> None:
        are_files, inputs = _documents.tell_files(inputs)
        if not are_files:
            self.add_documents(inputs, sequences=sequences, **_of_documents(reading))
            return
        if sequences is not None:
            raise ArgumentError("sequences= is an option for documents; the format of a file decides that")
        try:
            self.add_files(inputs, **reading)
        except NotFoundError as error:
            raise NotFoundError(f"{error}. A str counts as a path; give texts in a dict or as pairs") from None


def build(
    inputs: Any,
    output: Path | None = None,
    *,
    sequences: bool | None = None,
    progress: Reporter = None,
    **options: Unpack[BuildOptions],
) -> Any:
    """Builds an index in the folder `output`, in place of any there, or else in memory. It takes linear time.

    The `inputs` are the paths of files and folders, or documents and `sequences` as `Builder.add_documents` takes
    them, where a str counts as a path. The result is a `TokenIndex` if it holds tokens, and else an `Index`.
    `ReadOptions` and `IndexOptions` have the options of `tersa build`, and `reporting` explains `progress`.
    """
    reading, building = split_reading(options)
    if str(reading.get("format")).startswith("tokens-"):
        building["tokens"] = True
    with reporting(progress), Builder(output, **building) as builder:
        builder._add_any(inputs, sequences, reading)
        return builder.finish()


def build_documents(documents: Any, path: Path | None, sequences: bool, progress: Reporter, options: Any) -> Any:
    reading, building = split_reading(options)
    with reporting(progress), Builder(path, **building) as builder:
        builder.add_documents(documents, sequences=sequences, **_of_documents(reading))
        return builder.finish()


def add(
    path: Path,
    inputs: Any,
    *,
    append: bool = False,
    sequences: bool | None = None,
    progress: Reporter = None,
    **options: Unpack[JobOptions],
) -> Any:
    """Adds `inputs`, as `build` takes them, to the index at `path`, and gives its new state.

    A document replaces those of its name, except with `append`. The time follows what is added, on average.
    """
    reading, resources = split_reading(options)
    with reporting(progress), Builder.update(path, append=append, **resources) as builder:
        builder._add_any(inputs, sequences, reading)
        return builder.finish()


def remove(
    path: Path, names: str | bytes | Iterable[str | bytes], *, progress: Reporter = None, **options: Unpack[Resources]
) -> Any:
    """Removes all documents of these `names` from the index at `path`, and gives its new state.

    If a name is not there, nothing is removed. The time follows the documents, whose bytes stay until `compact`.
    """
    with reporting(progress), Builder.update(path, **options) as builder:
        distinct = list(dict.fromkeys(_arguments.several(names)))
        for name, count in zip(distinct, builder._native.remove(distinct), strict=True):
            if count == 0:
                raise DocumentError(f"the index has no document called {name!r}")
        return builder.finish()


def sync(
    path: Path | None = None, *, skip_bad: bool = False, progress: Reporter = None, **options: Unpack[Resources]
) -> Changes:
    """Reads the new and changed files of the index at `path`, and drops the deleted ones. It lists all its inputs.

    Any other folder stands for its own index `.tersa`, which `grep` uses, and which is built if it is not there.
    Without a `path` it takes the nearest one, in the working folder or above.
    """
    folder, tree = _tersa.index_to_sync(None if path is None else _arguments.path(path))
    if tree is not None:
        with reporting(progress), Builder(folder, **options) as builder:
            summary = builder.add_files(".", relative_to=tree, skip_bad=skip_bad)
            return Changes(sum(summary.files.values()), 0, 0)
    with reporting(progress), Builder.update(folder, **options) as builder:
        changes = Changes(*builder._native.sync(bool(skip_bad)))
        if not any(changes):
            builder.discard()
        return changes


def compact(path: Path, *, progress: Reporter = None, **options: Unpack[Resources]) -> Any:
    """Joins the segments of the index at `path` as far as `memory` allows, and drops what was removed.

    It gives the new state, in at most the time of a build.
    """
    with reporting(progress), Builder.update(path, **options) as builder:
        return builder.finish(compact=True)


def merge(
    indexes: Iterable[BaseIndex[Any, Any] | Path], output: Path | None = None, *, progress: Reporter = None
) -> Any:
    """Makes one index of several, or of those at some paths, by a copy of their segments. All documents are kept."""
    if isinstance(indexes, BaseIndex | str | os.PathLike):
        raise ArgumentTypeError("merge takes a list of indexes or of their paths")
    with reporting(progress), Builder(output) as builder:
        for index in indexes:
            builder.add_index(index)
        return builder.finish()


def analyze(
    inputs: Any, *, sequences: bool | None = None, progress: Reporter = None, **options: Unpack[JobOptions]
) -> Analysis:
    """Sorts `inputs`, as `build` takes them, without an index. It takes linear time, and 13 bytes for each symbol."""
    reading, resources = split_reading(options)
    with reporting(progress):
        builder = Builder._of(_tersa.Builder.for_analysis(resources), None)
        builder._add_any(inputs, sequences, reading)
        return Analysis(builder._native.analyze())


def finished(native: _tersa.Index, path: str | None) -> Any:
    """An index that has just been written."""
    if (name := native.repeated_name()) is not None:
        warn(f"names such as {name!r} are repeated; all are kept, and document_id or qualify=True tells them apart")
    return _opening.wrap(native, path)


def _of_documents(reading: dict[str, Any]) -> dict[str, Any]:
    """Refuses those options of a `reading` that only files have."""
    for name, value in reading.items():
        if name not in ("field", "id_field") and value is not None and value is not False:
            raise ArgumentError(f"{name}= is an option for files, and these documents are none")
    return {"field": reading.get("field"), "id_field": reading.get("id_field")}
