"""The jobs that work on the whole text."""

from typing import Any, Literal

from . import _arguments, _tersa
from ._arguments import Text, number, optional
from ._columns import Columns, Numbers
from ._errors import ArgumentTypeError


class Analysis:
    """Some documents with their suffixes sorted. It comes from `tersa.analyze` or `Index.analyze`.

    A *span* is the columns `document`, `document_id`, `start` and `end`. Unless it says otherwise, a method takes
    time linear in the text.
    """

    def __init__(self, native: _tersa.Analysis) -> None:
        if not isinstance(native, _tersa.Analysis):
            raise ArgumentTypeError("an analysis comes from tersa.analyze or Index.analyze")
        self._native = native

    def repeats(self, min_length: int = 1, top: int | None = None) -> Columns:
        """The maximal repeats, longest first: the `length`, the `occurrences` and the span of the first of those.

        A repeat is maximal if it loses an occurrence with any byte added at either end.
        """
        return Columns._of(self._native.repeats(number("min_length", min_length, least=1), optional("top", top)))

    def repeated_spans(self, min_length: int = 50, *, keep_first: bool = False) -> Columns:
        """The merged spans that repeats cover. With `keep_first`, cutting them out leaves one copy of each repeat."""
        return Columns._of(self._native.repeated_spans(number("min_length", min_length, least=1), bool(keep_first)))

    def longest_common_substring(self, min_documents: int = 2) -> Columns:
        """A longest substring that so many documents hold, as its first span in each that does."""
        return Columns._of(self._native.longest_common_substring(number("min_documents", min_documents, least=1)))

    def distinct_substrings(self) -> int:
        """The number of different substrings, the empty one aside."""
        return self._native.distinct_substrings()

    def occurrences_of(self, document: str | int, start: int, end: int) -> Columns:
        """The spans that equal this one, in order. The time follows their number, and not their length."""
        return Columns._of(self._native.occurrences_of(document, number("start", start), number("end", end)))

    def common_extension(self, one: str | int, start: int, other: str | int, other_start: int) -> int:
        """For how many bytes two documents are the same from these offsets on. O(lg n) after the first call."""
        return self._native.common_extension((one, number("start", start)), (other, number("start", other_start)))

    def matching_statistics(self, query: Text) -> Numbers:
        """For each byte of `query`, the length of the longest substring from there that occurs. A few steps each."""
        return self._native.matching_statistics(query)

    def exact_matches(
        self,
        queries: Any,
        min_length: int = 20,
        *,
        mode: Literal["mum", "mumreference", "maxmatch"] = "mum",
        both_strands: bool = False,
        bases_only: bool = False,
    ) -> Columns:
        """The maximal exact matches of one query or of a batch, at the cost of their matching statistics.

        The modes are MUMmer's: unique on both sides, unique in the documents, or all. With `bases_only`, only A, C, G
        and T match. The columns are `query`, `query_start`, `query_end`, `strand`, and the span in the documents.
        """
        options = {"mode": mode, "both_strands": both_strands, "bases_only": bases_only}
        least = number("min_length", min_length, least=1)
        return Columns._of(self._native.exact_matches(_arguments.several(queries), least, options))

    def __repr__(self) -> str:
        count = self._native.document_count
        return f"<tersa.Analysis of {count:,} document{'s' * (count != 1)}>"
