"""What an index of bytes and one of tokens have in common."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar, overload

import numpy as np

from . import _arguments, _tersa
from ._arguments import Path, number, optional
from ._columns import Columns, Numbers, Strings, array_of
from ._errors import ArgumentError, ArgumentTypeError, RangeError
from ._progress import Reporter
from ._results import Distribution, Document, Hit, Info

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from ._options import BuildOptions, SearchOptions

Pattern = TypeVar("Pattern")
Content = TypeVar("Content")


class BaseIndex(Generic[Pattern, Content]):
    """The queries that `Index` and `TokenIndex` share.

    An index never changes, and any threads and forked processes may use it at once. A stored one pickles as its
    path. A *batch* is a list or any other iterable, an array of NumPy or Arrow, or a column of pandas or polars.
    Batches take a fraction of the time of single queries, and use all threads.
    """

    _HAS_TOKENS: ClassVar[bool]

    def __init__(self, native: _tersa.Index, path: str | None = None, memory: int | None = None) -> None:
        if not isinstance(native, _tersa.Index):
            raise ArgumentTypeError("an index comes from tersa.open, tersa.build or from_documents")
        self._native = native
        self._path = None if path is None else os.path.abspath(path)
        self._memory = memory

    @classmethod
    def from_documents(
        cls,
        documents: Any,
        path: Path | None = None,
        *,
        sequences: bool = False,
        progress: Reporter = None,
        **options: Unpack[BuildOptions],
    ) -> Self:
        """Builds an index in the folder at `path`, or in memory, in time linear in the text.

        The `documents` are streamed, as `Builder.add_documents` takes them. With `sequences` they are DNA, RNA or
        proteins, and are folded to upper case. See `IndexOptions` for the rest.
        """
        from ._builder import build_documents

        if cls._HAS_TOKENS:
            options["tokens"] = True
        elif options.get("tokens") is True or options.get("tokenizer") is not None:
            raise ArgumentError("an Index holds bytes; use TokenIndex.from_documents")
        index: Self = build_documents(documents, path, sequences, progress, options)
        return index

    @property
    def path(self) -> str | None:
        """Where it is stored, unless it is in memory."""
        return self._path

    @property
    def document_count(self) -> int:
        """The number of documents."""
        return self._native.document_count

    @property
    def symbol_count(self) -> int:
        """The bytes, or the tokens, of all documents."""
        return self._native.symbol_count

    @property
    def segment_count(self) -> int:
        """The number of segments. Each adds to the time of a query, and `compact` makes them fewer."""
        return self._native.segment_count

    @property
    def size_in_bytes(self) -> int:
        """Its size on disk, and in memory."""
        return self._native.size_in_bytes

    def info(self) -> Info:
        """Its kind, its extras, the size of each part, and its inputs."""
        return Info(kind=self._native.kind, **self._native.details())

    def count(self, pattern: Pattern, **options: Unpack[SearchOptions]) -> int:
        """The number of occurrences of `pattern`, overlapping ones included. One step for each of its symbols.

        No occurrence crosses the end of a document. As in a str, the empty pattern occurs at every offset. See
        `SearchOptions` for inexact and regular patterns.
        """
        if not options:
            return _tersa.count(self._native, pattern)
        return int(_tersa.counts(self._native, pattern, False, options)[0])

    def __contains__(self, pattern: Pattern) -> bool:
        return _tersa.count(self._native, pattern) > 0

    def count_many(self, patterns: Any, **options: Unpack[SearchOptions]) -> Numbers:
        """The count of each of a batch of `patterns`."""
        return _tersa.counts(self._native, patterns, True, options)

    def locate(self, pattern: Pattern, *, limit: int | None = None, **options: Unpack[SearchOptions]) -> list[Hit]:
        """The occurrences of `pattern`, by document and start. Each takes about `sample` steps.

        A `limit` takes any of them, which need not be the first nor the nearest; `best` keeps only the nearest.
        """
        hits = Columns._of(_tersa.locate(self._native, pattern, False, optional("limit", limit), options))
        return list(map(Hit._make, hits.rows(*Hit._fields)))

    def locate_many(self, patterns: Any, *, limit: int | None = None, **options: Unpack[SearchOptions]) -> Columns:
        """The occurrences of a batch of `patterns`, at most `limit` for each.

        The columns are `pattern`, which is its number in the batch, and the fields of a `Hit`.
        """
        return Columns._of(_tersa.locate(self._native, patterns, True, optional("limit", limit), options))

    def extract(self, document: str | bytes | int, start: int = 0, end: int | None = None) -> Content:
        """The symbols of a `document` from `start` to `end`, in time linear in those.

        A str or bytes is its name, and a number its id. Offsets outside it raise `RangeError`.
        """
        offsets = number("start", start, least=-(2**63)), optional("end", end, least=-(2**63))
        if min(offsets[0], offsets[1] or 0) < 0:
            raise RangeError("an offset cannot be negative")
        content: Content = _tersa.extract(self._native, document, *offsets)
        return content

    def extract_many(self, documents: Any, starts: Any = 0, ends: Any = None) -> Strings:
        """The same for a batch of names or of ids. The offsets are arrays, or one number for all."""
        if isinstance(documents, Iterator):
            documents = list(documents)
        ids = _offsets("ids", documents) if _has_numbers(documents) else _tersa.document_ids(self._native, documents)
        columns = ids, _offsets("starts", starts), np.int64(-1) if ends is None else _offsets("ends", ends)
        try:
            requests = np.stack(np.broadcast_arrays(*columns), axis=1)
        except ValueError:
            raise ArgumentError("the documents, the starts and the ends must be equally many") from None
        return Strings(_tersa.extract_many(self._native, requests))

    def document(self, document: str | bytes | int) -> Document:
        """The name, the id and the length of the document with this name or id. A binary search in each segment."""
        return Document(*self._native.document(document))

    def document_table(self, name: str | bytes | None = None) -> Columns:
        """The `document`, `document_id` and `length` of all documents, or of all with this `name`."""
        return Columns._of(self._native.document_table(name))

    @overload
    def documents(
        self,
        *patterns: Pattern,
        any: bool = False,
        without: Any = (),
        top: None = None,
        counts: Literal[False] = False,
        **options: Unpack[SearchOptions],
    ) -> list[str]: ...

    @overload
    def documents(
        self,
        *patterns: Pattern,
        any: bool = False,
        without: Any = (),
        top: int | None = None,
        counts: bool = False,
        **options: Unpack[SearchOptions],
    ) -> list[tuple[str, int]]: ...

    def documents(
        self,
        *patterns: Pattern,
        any: bool = False,
        without: Any = (),
        top: int | None = None,
        counts: bool = False,
        **options: Unpack[SearchOptions],
    ) -> list[str] | list[tuple[str, int]]:
        """The names of the documents that hold all `patterns`, or `any` of them, and none of the batch `without`.

        With `counts` each name is paired with its occurrences, and `top` gives so many pairs with the most. With no
        patterns all documents count. It looks at each occurrence, unless the index was built `with_docs`.
        """
        chosen = patterns, _arguments.several(without)
        top, needs_all = optional("top", top), not any or not patterns
        found = Columns._of(_tersa.documents(self._native, chosen, needs_all, top, bool(counts), options))
        listed: list[Any] = (
            found.rows("document", "occurrences") if counts or top is not None else found.document.tolist()
        )
        return listed

    def count_documents(
        self, *patterns: Pattern, any: bool = False, without: Any = (), **options: Unpack[SearchOptions]
    ) -> int:
        """The number of those `documents`. For one pattern `with_docs`, it takes the time of a count."""
        chosen = patterns, _arguments.several(without)
        return _tersa.count_documents(self._native, chosen, not any or not patterns, options)

    def overlap(
        self, text: Pattern, min_length: int = 50, *, ignore_case: bool = False, both_strands: bool = False
    ) -> list[tuple[int, int]]:
        """The stretches of `text` that are covered by passages of the index, of at least `min_length` symbols each.

        Symbols are bytes of UTF-8, or tokens. But the offsets slice `text` as it is given: they count the characters
        of a str, or bytes, or ids. It takes a few steps for each symbol.
        """
        options = {"ignore_case": ignore_case, "both_strands": both_strands}
        found = _tersa.overlap(self._native, text, False, number("min_length", min_length, least=1), options)
        return Columns._of(found).rows("start", "end")

    def overlap_many(
        self, texts: Any, min_length: int = 50, *, ignore_case: bool = False, both_strands: bool = False
    ) -> Columns:
        """The same for a batch, as the columns `query`, `start` and `end`."""
        options = {"ignore_case": ignore_case, "both_strands": both_strands}
        return Columns._of(_tersa.overlap(self._native, texts, True, number("min_length", min_length, 1), options))

    def sources(self, passages: Any, *, ignore_case: bool = False, both_strands: bool = False) -> Columns:
        """For each of a batch of `passages`, one place where its longest start occurs: the source of an overlap.

        The columns are `passage`, which is its number, and the fields of a `Hit`. One whose first symbol does not
        occur has no row.
        """
        options = {"ignore_case": ignore_case, "both_strands": both_strands}
        return Columns._of(_tersa.sources(self._native, passages, options))

    def longest_suffix(self, context: Pattern) -> int:
        """The number L of symbols in the longest end of `context` that occurs. O(L lg L) steps."""
        return _tersa.longest_suffix(self._native, context)

    def probabilities(self, text: Pattern) -> Columns:
        """The ∞-gram model: for each symbol of `text`, the longest context before it that occurs, and its probability.

        The columns are `context_length`, `probability`, and the `count` and the `total` whose ratio that is. The
        probability is 0 where the context occurs only at the ends of documents. A few steps for each symbol.
        """
        return Columns._of(_tersa.predict(self._native, text, False)[0])

    def probabilities_many(self, texts: Any) -> Columns:
        """The same for a batch, end to end. The further column `text` has the number of each."""
        columns, ends = _tersa.predict(self._native, texts, True)
        return Columns._of({"text": np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0)), **columns})

    def save(self, path: Path) -> None:
        """Stores a copy in the folder at `path`, in place of any index there."""
        self._native.save(_arguments.path(path))

    def to_bytes(self) -> bytes:
        """A copy as one string of bytes, for `tersa.from_bytes`."""
        return self._native.to_bytes()

    def verify(self) -> None:
        """Reads all of it, and raises `FormatError` if a checksum fails. Opening checks only the small parts."""
        self._native.verify()

    def _next(self, context: Pattern, backoff: bool) -> Distribution:
        return Distribution(*_tersa.next_symbols(self._native, context, bool(backoff)))

    def __reduce__(self) -> tuple[Any, ...]:
        from ._opening import from_bytes, open

        return (
            (from_bytes, (self.to_bytes(), self._memory)) if self._path is None else (open, (self._path, self._memory))
        )

    def __repr__(self) -> str:
        figures = [
            _counted(self.document_count, "document"),
            _counted(self.symbol_count, "token" if self._HAS_TOKENS else "byte"),
            f"{self._native.kind} in {_counted(self.segment_count, 'segment')} of {_size(self.size_in_bytes)}",
        ]
        place = "in memory" if self._path is None else f"at {self._path!r}"
        return f"<{self._title()} {place}: {', '.join(figures)}>"

    def _title(self) -> str:
        return f"tersa.{type(self).__name__}"


def _has_numbers(batch: Any) -> bool:
    """Whether the first item of `batch` is a whole number."""
    if isinstance(batch, (*_arguments.TEXT_TYPES, dict)) or not _arguments.is_iterable(batch):
        return False
    return hasattr(batch, "__getitem__") and array_of(batch[:1]).dtype.kind in "iu"


def _offsets(name: str, values: Any) -> Numbers:
    """One whole number from 0 on, or a batch of them, as an array."""
    array = array_of(values)
    if array.ndim > 1 or (array.size > 0 and array.dtype.kind not in "iu"):
        raise ArgumentTypeError(f"the {name} must be whole numbers, in one dimension")
    wide = array.astype(np.int64)
    if (wide < 0).any():
        raise RangeError(f"the {name} cannot be negative")
    return wide


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _size(size: float) -> str:
    for unit in ["KiB", "MiB", "GiB"]:
        size /= 1024
        if size < 1024:
            return f"{size:.1f} {unit}"
    return f"{size / 1024:.1f} TiB"
