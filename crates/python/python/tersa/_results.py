"""The small results."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arguments import optional
from ._columns import Numbers


class Hit(NamedTuple):
    """An occurrence. Its offsets count bytes, or tokens, from 0 on the forward strand."""

    document: str
    start: int
    end: int
    distance: int
    """Its mismatches or edits."""
    strand: str
    """Either "+", or "-" for the reverse complement."""
    document_id: int


class Document(NamedTuple):
    """A document, whose id is its place in the index. Ids change when documents are removed."""

    name: str
    id: int
    length: int


class Line(NamedTuple):
    """A line of a document."""

    document: str
    number: int
    """It counts from 1."""
    text: bytes
    matches: list[tuple[int, int]]
    """The offsets of each match in the text. A line of context has none."""
    start: int
    """The offset of the line in its document."""
    document_id: int


class FileLine(NamedTuple):
    """A line of a file, with the fields of a `Line`. A match across lines has all of them in its text."""

    path: str
    number: int
    text: bytes
    matches: list[tuple[int, int]]
    start: int


class Summary(NamedTuple):
    """What a reading has found."""

    documents: int
    files: dict[str, int]
    """The number of files in each format."""
    skipped: dict[str, int]
    """How many things were left out for each reason."""


class Changes(NamedTuple):
    """The files that a `sync` has found to differ."""

    new_files: int
    changed_files: int
    deleted_files: int


@dataclass(frozen=True)
class Info:
    """What an index stores."""

    kind: str
    sample: int | None
    extras: list[str]
    """Any of "docs", "tree", "text" and "reverse"."""
    parts: dict[str, int]
    """The bytes of each part."""
    inputs: list[Path] | None
    """What `sync` would read."""
    format_version: int


@dataclass(frozen=True)
class DedupReport:
    """What `dedup` has read, cut and dropped."""

    files: int
    documents: int
    bytes: int
    cut_documents: int
    cut_stretches: int
    cut_bytes: int
    emptied_documents: int
    dropped_documents: int
    dropped_bytes: int
    summary: Summary


class Distribution(Mapping[int, int]):
    """The exact count of each symbol that follows a context: the most frequent first, and of equals the smallest."""

    def __init__(self, symbols: Numbers, counts: Numbers, context_length: int, occurrences: int) -> None:
        #: The token ids, or the bytes.
        self.symbols = symbols
        self.counts = counts
        #: The length of the context, or of the end of it that was backed off to.
        self.context_length = context_length
        #: How often the context occurs: the total, and once more for each document that ends with it.
        self.occurrences = occurrences

    @property
    def total(self) -> int:
        """The sum of the counts."""
        return int(self.counts.sum())

    @property
    def probabilities(self) -> NDArray[np.float64]:
        """The share of each count in the total."""
        return self.counts / max(self.total, 1)

    def most_common(self, top: int | None = None) -> list[tuple[int, int]]:
        """The first pairs of a symbol and its count, as a `Counter` gives them."""
        top = optional("top", top)
        return list(zip(self.symbols[:top].tolist(), self.counts[:top].tolist(), strict=True))

    @cached_property
    def _by_symbol(self) -> dict[int, int]:
        return dict(self.most_common())

    def __getitem__(self, symbol: int) -> int:
        return self._by_symbol[symbol]

    def __iter__(self) -> Iterator[int]:
        return iter(self._by_symbol)

    def __len__(self) -> int:
        return len(self.symbols)

    def __repr__(self) -> str:
        shown = [f"{symbol}: {count}" for symbol, count in self.most_common(5)] + ["..."] * (len(self) > 5)
        return f"<tersa.Distribution {{{', '.join(shown)}}}, total {self.total}, context_length {self.context_length}>"
