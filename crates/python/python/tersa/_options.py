"""The keyword options that several functions share. None stands for the default of any."""

from collections.abc import Sequence
from typing import Any, TypedDict

from ._arguments import Path


class Resources(TypedDict, total=False):
    """What a job may take.

    memory: bytes, or a size such as "4G". The default is most of what is free.
    threads: at most so many of those that `set_threads` allows.
    """

    memory: int | str | None
    threads: int | None


class FolderOptions(TypedDict, total=False):
    """Which files of a folder count."""

    glob: str | Sequence[str] | None
    hidden: bool
    no_ignore: bool


class ReadOptions(FolderOptions, total=False):
    """How files become documents, as with the flags of `tersa build`.

    format: such as "text", "lines", "raw", "fasta", "jsonl" or "tokens-u16". By default the content decides.
    field: the field or column of the document, such as "meta.body". Several are joined by newlines. Default: "text".
    id_field: the one that names a record. Default: "id", if it is there.
    qualify: name records `path:name`, so that equal names in different files differ.
    encoding: a legacy code page, such as "latin1".
    separator: the id at which a file of raw token ids is cut into documents.
    glob: read only the files in a folder that match, or with a leading ! do not.
    hidden, no_ignore, follow: also read hidden files, those that .gitignore excludes, and symbolic links.
    skip_bad: warn of broken records and unreadable files, and go on.
    relative_to: the folder from which relative paths are taken.
    """

    format: str | None
    field: str | Sequence[str] | None
    id_field: str | None
    qualify: bool
    encoding: str | None
    separator: int | None
    follow: bool
    skip_bad: bool
    relative_to: Path | None


class IndexOptions(Resources, total=False):
    """What an index stores. No option changes an answer.

    kind: "fm" by default; "fm-small" is smaller and slower, and "run-length" suits very repetitive text.
    sample: the distance between stored positions. Less makes `locate` faster and the index larger. Default: 32.
    with_docs: list and count documents without looking at each occurrence.
    with_text: store the text, for fast `extract`, `lines` and regular expressions.
    with_reverse: store the reversed text's BWT, for fast mismatches, edits and SMEMs.
    with_tree: store the suffix tree, for `repeats` without a sort.
    tokenizer: index tokens. It is the path of a tokenizer.json, or a tokenizer of `tokenizers` or `transformers`.
    tokens: index token ids that are given as such.
    epsilon: the dial of the kind "grossi-vitter".
    algorithm: how suffixes are sorted.
    segment_length: the most symbols of a segment. By default the memory decides.
    """

    kind: str | None
    sample: int | None
    with_docs: bool
    with_text: bool
    with_reverse: bool
    with_tree: bool
    tokenizer: Any
    tokens: bool
    epsilon: float | None
    algorithm: str | None
    segment_length: int | str | None


class BuildOptions(ReadOptions, IndexOptions, total=False):
    """All of `ReadOptions`, `IndexOptions` and `Resources`."""


class JobOptions(ReadOptions, Resources, total=False):
    """All of `ReadOptions` and `Resources`."""


class SearchOptions(TypedDict, total=False):
    """What counts as an occurrence in an `Index`. A search in tokens is always exact.

    ignore_case: match in any case, by Unicode's simple folding.
    both_strands: match the reverse complement too. A pattern that equals that occurs on both strands.
    regex: the patterns are regular expressions, in the syntax of Rust's regex crate. A match is within a line.
    mismatches: allow so many substitutions.
    edits: allow insertions and deletions too, so many errors in all, and find each site once.
    best: keep only the hits at a pattern's least distance.
    fixed_end: allow no error in so many last symbols, such as a PAM.
    iupac: let IUPAC codes stand for their bases.
    max_steps: refuse a pattern that takes more search steps. Default: 1e9, some ten seconds.
    skip_hopeless: warn of a pattern that is refused, and go on. It has no hits, and the count -1.
    """

    ignore_case: bool
    both_strands: bool
    regex: bool
    mismatches: int | None
    edits: int | None
    best: bool
    fixed_end: int | None
    iupac: bool
    max_steps: float | None
    skip_hopeless: bool


class GrepOptions(FolderOptions, total=False):
    """The flags of ripgrep, by their meaning.

    fixed_strings (-F), ignore_case (-i), word (-w), multiline (-U), invert (-v), text (-a), max_count (-m),
    before (-B), after (-A), type (-t), glob (-g), hidden and no_ignore.

    check: compare each file with what the index remembers. With False, changes since the last `sync` may be missed.
    """

    fixed_strings: bool
    ignore_case: bool
    word: bool
    multiline: bool
    invert: bool
    text: bool
    max_count: int | None
    before: int | None
    after: int | None
    type: str | Sequence[str] | None
    check: bool


def split_reading(options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those of `options` that are `ReadOptions`, and the others."""
    reading = {name: value for name, value in options.items() if name in ReadOptions.__annotations__}
    return reading, {name: value for name, value in options.items() if name not in reading}
