"""The index of bytes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _arguments, _tersa
from ._analysis import Analysis
from ._arguments import Path, Text, number, optional
from ._base import BaseIndex
from ._columns import Columns, Numbers
from ._results import Distribution, Line

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Resources, SearchOptions


class Index(BaseIndex[Text, bytes]):
    """An index of text, of sequences or of any bytes. It comes from `build`, `open` or `from_documents`.

    A pattern is a str, which stands for its UTF-8, or bytes. Offsets in documents count bytes. In an index of
    sequences, patterns are folded to upper case. `BaseIndex` says what a batch is.
    """

    _HAS_TOKENS = False

    def lines(
        self,
        *patterns: Text,
        regex: bool = False,
        ignore_case: bool = False,
        context: int = 0,
        before: int | None = None,
        after: int | None = None,
        glob: str | Sequence[str] | None = None,
        limit: int | None = None,
    ) -> list[Line]:
        """The first `limit` lines that hold any of `patterns`, in the documents whose names match `glob`.

        So many lines of `context` come with each, or so many `before` and `after` it. It decodes the text around
        each candidate, or all text where that is faster.
        """
        before, after = (number("context", context) if side is None else side for side in (before, after))
        options = dict(regex=regex, ignore_case=ignore_case, before=before, after=after, glob=glob, limit=limit)
        return list(map(Line._make, _tersa.lines(self._native, patterns, options)))

    def region(self, region: str) -> bytes:
        """The bytes of a region such as "chrX:1,001-1,060", which counts from 1 and has its end, as in samtools."""
        return self.extract(*self._native.region(region))

    def documents_starting_with(self, pattern: Text) -> list[str]:
        """The names of the documents that start with `pattern`, after a search for it."""
        return self._affix(pattern, at_start=True, at_end=False)

    def documents_ending_with(self, pattern: Text) -> list[str]:
        """The names of those that end with it."""
        return self._affix(pattern, at_start=False, at_end=True)

    def documents_equal_to(self, pattern: Text) -> list[str]:
        """The names of those that are just it."""
        return self._affix(pattern, at_start=True, at_end=True)

    def next_bytes(self, context: Text, *, backoff: bool = False) -> Distribution:
        """The bytes that follow `context`, with a search for each that may.

        With `backoff`, those that follow the longest end of it that anything follows.
        """
        return self._next(context, backoff)

    def smems(self, queries: Any, min_length: int = 19, *, both_strands: bool = False) -> Columns:
        """The super-maximal exact matches of one query or of a batch, in a few steps for each base `with_reverse`.

        The columns are `query`, the `start` and the `end` there, and the number of `occurrences`.
        """
        least = number("min_length", min_length, least=1)
        return Columns._of(
            _tersa.smems(self._native, _arguments.several(queries), least, {"both_strands": both_strands})
        )

    def matching_statistics(self, query: Text) -> Numbers:
        """For each byte of `query`, the length of the longest substring from there that occurs."""
        return _tersa.matching_statistics(self._native, query)

    def write_sam(
        self,
        path: Path,
        reads: Any,
        names: Any,
        qualities: Any = None,
        *,
        limit: int | None = None,
        **options: Unpack[SearchOptions],
    ) -> None:
        """Writes the hits of a batch of `reads` to the file at `path`, as SAM. Each hit is extracted and aligned."""
        columns = names, reads, qualities
        _tersa.write_sam(self._native, _arguments.path(path), columns, optional("limit", limit), options)

    def analyze(self) -> Analysis:
        """Extracts and sorts all documents together, in the time of two builds and 13 bytes for each symbol."""
        return Analysis(_tersa.Analysis(self._native))

    def repeats(self, min_length: int = 1, top: int | None = None) -> Columns:
        """The result of `Analysis.repeats`. For a few `top` ones an index `with_tree` needs no analysis."""
        least = number("min_length", min_length, least=1)
        return Columns._of(_tersa.repeats(self._native, least, optional("top", top)))

    def repeated_spans(
        self,
        min_length: int = 50,
        *,
        keep_first: bool = False,
        whole_characters: bool = False,
        temp_dir: Path | None = None,
        **options: Unpack[Resources],
    ) -> Columns:
        """The result of `Analysis.repeated_spans`, found in linear time within `memory`, with files in `temp_dir`.

        With `whole_characters`, no stretch starts or ends within a character of UTF-8.
        """
        chosen = dict(options, keep_first=keep_first, whole_characters=whole_characters, temp_dir=temp_dir)
        return Columns._of(_tersa.repeated_spans(self._native, number("min_length", min_length, least=1), chosen))

    def entropies(self, order: int = 4) -> list[float]:
        """The empirical entropies H₀ to Hₖ in bits per symbol, for k = `order`, in the time of two builds."""
        return _tersa.entropies(self._native, number("order", order, most=255))

    def _affix(self, pattern: Text, at_start: bool, at_end: bool) -> list[str]:
        names: list[str] = _tersa.affix(self._native, pattern, at_start, at_end)["document"].tolist()
        return names
