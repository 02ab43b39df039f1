"""The queries of bytes against plain scans."""

import re
from collections import Counter
from pathlib import Path

import naive
import pytest
import tersa
from hypothesis import given
from hypothesis import strategies as st

BYTES = list(b"ab\0\xff")
documents = naive.collections(naive.strings(BYTES))
patterns = naive.strings(BYTES, 1, 4)
genomes = naive.collections(naive.strings(list(b"ACGT"), most=60))
options = st.fixed_dictionaries(
    {},
    optional={
        "kind": st.sampled_from(["fm-small", "run-length"]),
        "with_docs": st.just(True),
        "with_text": st.just(True),
        "segment_length": st.sampled_from([1, 40]),
    },
)


def index_of(documents, **options):
    return tersa.Index.from_documents(documents, **options)


@given(documents, st.lists(patterns | st.just(b""), max_size=5), options)
def test_count_and_locate(documents, patterns, options):
    index = index_of(documents, **options)
    expected = [naive.hits(documents, pattern) for pattern in patterns]
    for pattern, hits in zip(patterns, expected, strict=True):
        assert index.count(pattern) == len(hits)
        assert (pattern in index) == bool(hits)
        assert [hit[:3] for hit in index.locate(pattern)] == hits
        limited = [hit[:3] for hit in index.locate(pattern, limit=2)]
        assert len(set(limited)) == min(2, len(hits)) and set(limited) <= set(hits)
    assert index.count_many(patterns).tolist() == list(map(len, expected))
    rows = index.locate_many(patterns).rows("pattern", "document", "start", "end")
    assert rows == [(number, *hit) for number, hits in enumerate(expected) for hit in hits]


@given(documents, options, st.data())
def test_extract(documents, options, data):
    index = index_of(documents, **options)
    assert naive.contents(index) == list(documents.items())
    assert (index.document_count, index.symbol_count) == (len(documents), sum(map(len, documents.values())))
    for id, (name, text) in enumerate(documents.items()):
        start, end = sorted(data.draw(st.tuples(*[st.integers(0, len(text))] * 2)))
        assert index.extract(name, start, end) == index.extract(id, start, end) == text[start:end]
        assert index.extract_many([name, name], [start, 0], end).tolist() == [text[start:end], text[:end]]
        assert index.document(name) == (name, id, len(text))
        with pytest.raises(IndexError):
            index.extract(name, 0, len(text) + 1)


@given(documents, st.lists(patterns, max_size=3), st.lists(patterns, max_size=2), st.booleans(), options)
def test_documents(documents, wanted, unwanted, either, options):
    index = index_of(documents, **options)
    counts = [
        (name, sum(len(naive.starts(text, pattern)) for pattern in wanted))
        for name, text in documents.items()
        if (any if either and wanted else all)(pattern in text for pattern in wanted)
        and not any(pattern in text for pattern in unwanted)
    ]
    choice = {"any": either, "without": unwanted}
    assert index.documents(*wanted, **choice) == [name for name, _ in counts]
    assert index.count_documents(*wanted, **choice) == len(counts)
    if len(set(wanted)) == len(wanted):
        assert index.documents(*wanted, counts=True, **choice) == counts
        assert index.documents(*wanted, top=2, **choice) == sorted(counts, key=lambda pair: -pair[1])[:2]


@given(documents, patterns, options)
def test_affixes(documents, pattern, options):
    index = index_of(documents, **options)
    assert index.documents_starting_with(pattern) == [name for name, t in documents.items() if t.startswith(pattern)]
    assert index.documents_ending_with(pattern) == [name for name, t in documents.items() if t.endswith(pattern)]
    assert index.documents_equal_to(pattern) == [name for name, t in documents.items() if t == pattern]


@given(genomes, naive.strings(list(b"ACGT"), 4, 6), st.integers(0, 2), st.booleans())
def test_mismatches_on_both_strands(documents, read, mismatches, with_reverse):
    index = index_of(documents, sequences=True, with_reverse=with_reverse, segment_length=70)
    strands = {"+": read, "-": naive.reverse_complement(read)}
    expected = [
        (name, at, at + len(read), distance, strand)
        for name, text in documents.items()
        for at in range(len(text) - len(read) + 1)
        for strand, bases in strands.items()
        if (distance := sum(one != other for one, other in zip(bases, text[at:], strict=False))) <= mismatches
    ]
    search = {"mismatches": mismatches, "both_strands": True}
    assert sorted(hit[:5] for hit in index.locate(read.lower(), **search)) == sorted(expected)
    assert index.count(read, **search) == len(expected)
    nearest = sorted(hit[3] for hit in expected)
    limited = {hit[:5] for hit in index.locate(read, limit=2, **search)}
    assert len(limited) == min(2, len(expected)) and limited <= set(expected)
    assert index.count(read, best=True, **search) == nearest.count(min(nearest, default=0))


def test_edits_codes_and_case():
    genome = index_of({"g": "ttttGATTACAGGCttttGATACAGGCtttt"}, sequences=True)
    assert [hit[1:4] for hit in genome.locate("GATTACAGGC", edits=1)] == [(4, 14, 0), (18, 27, 1)]
    assert genome.count("GAYWAC", iupac=True) == 1
    assert genome.region("g:5-11") == b"GATTACA"
    assert index_of(["Été été ÉTÉ"]).count_many(["été", "x"], ignore_case=True).tolist() == [3, 0]


@given(naive.collections(naive.strings(list(b"abc \n"))), st.sampled_from([rb"ab+", rb"^a", rb"b c|ca$", rb"a.c"]))
def test_regular_expressions_and_lines(documents, expression):
    index = index_of(documents, segment_length=40)
    expected = [
        (name, number, line, spans)
        for name, text in documents.items()
        for number, line in enumerate(text.split(b"\n"), 1)
        if (spans := [match.span() for match in re.finditer(expression, line)])
    ]
    assert [line[:4] for line in index.lines(expression, regex=True)] == expected
    assert index.count(expression, regex=True) == sum(len(line[3]) for line in expected)
    assert index.documents(expression, regex=True) == list(dict.fromkeys(line[0] for line in expected))


def test_lines_with_context():
    index = index_of({"a.c": "one\ntwo\nowl\nfour\nfive", "b.h": "OWL"})
    assert [(line.number, line.matches) for line in index.lines("owl", context=1)] == [(2, []), (3, [(0, 3)]), (4, [])]
    assert [line.text for line in index.lines("owl", ignore_case=True, glob="*.h")] == [b"OWL"]
    assert [line.start for line in index.lines("one", "owl", "five", limit=2)] == [0, 8]


@given(naive.collections(st.text("aé😀", max_size=20)), st.text("aé😀", max_size=20), st.integers(1, 8))
def test_overlap_slices_the_text_as_it_is_given(documents, text, least):
    index = index_of(documents, segment_length=40)
    expected = naive.overlap({name: one.encode() for name, one in documents.items()}, text.encode(), least)
    assert index.overlap(text.encode(), least) == expected

    offsets = [len(text[:at].encode()) for at in range(len(text) + 1)]
    whole = {at for at in range(len(text)) for start, end in expected if start <= offsets[at] < offsets[at + 1] <= end}
    assert index.overlap(text, least) == naive.stretches(whole)
    assert index.overlap_many(["", text], least).rows() == [(1, *span) for span in naive.stretches(whole)]


@given(documents, naive.strings(BYTES, 1, 12), options)
def test_matching_statistics_smems_and_sources(documents, query, options):
    index = index_of(documents, **options)
    lengths = naive.matching_statistics(documents, query)
    assert index.matching_statistics(query).tolist() == lengths
    spans = [(at, at + n) for at, n in enumerate(lengths) if n >= 2 and (at == 0 or lengths[at - 1] <= n)]
    assert index.smems(query, 2).rows() == [(0, *span, naive.count(documents, query[slice(*span)])) for span in spans]
    found = [documents[name][start:end] for name, start, end in index.sources([query]).rows("document", "start", "end")]
    assert found == [query[: lengths[0]]] * (lengths[0] > 0)


@given(documents, patterns, options)
def test_next_bytes(documents, context, options):
    index = index_of(documents, **options)
    assert Counter(dict(index.next_bytes(context))) == naive.following(documents, context)
    assert index.longest_suffix(context) == naive.longest_suffix(documents, context)


def test_reads_become_sam():
    index = index_of({"chr": "TTTTGATTACAGGCTTTT"}, sequences=True)
    Path("reads.fq").write_text("@hit\nGCCTGTAATC\n+\nABCDEFGHIJ\n@miss\nCCCCCCCCCC\n+\nIIIIIIIIII\n")
    reads = tersa.read("reads.fq")
    index.write_sam("out.sam", reads.content, reads.name, reads.qualities, both_strands=True)
    rows = [line.split("\t") for line in Path("out.sam").read_text().splitlines() if not line.startswith("@")]
    assert [row[:4] + row[9:11] for row in rows] == [
        ["hit", "16", "chr", "5", "GATTACAGGC", "JIHGFEDCBA"],
        ["miss", "4", "*", "0", "CCCCCCCCCC", "IIIIIIIIII"],
    ]


def test_an_answer_beyond_the_memory_is_refused():
    index = tersa.from_bytes(index_of(["a" * 3_000_000]).to_bytes(), memory="40M")
    with pytest.raises(MemoryError, match="needs"):
        index.locate_many(["a"])
    assert index.locate_many(["a"], limit=3).row_count == 3


def test_reprs_say_what_things_hold():
    index = index_of({"a": "banana"})
    assert repr(index).startswith("<tersa.Index in memory: 1 document, 6 bytes, fm in 1 segment")
    assert repr(index.next_bytes("a")) == "<tersa.Distribution {110: 2}, total 2, context_length 1>"
    assert (
        repr(index.document_table()).split() == "<tersa.Columns of 1 row> document document_id length 'a' 0 6".split()
    )
