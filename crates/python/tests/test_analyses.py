"""Suffix arrays, repeats, maximal matches and dedup against their definitions."""

import gzip
import json
import math
import os
from collections import Counter
from pathlib import Path

import naive
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import tersa
from hypothesis import given
from hypothesis import strategies as st

documents = naive.collections(naive.strings(list(b"ab"), most=16))


def substrings(text):
    return {text[start:end] for end in range(len(text) + 1) for start in range(end)}


@given(naive.strings([0, 1, 255]) | st.lists(st.sampled_from([0, 300, 2**16, 2**32 - 1]), max_size=30))
def test_suffix_and_lcp_arrays(data):
    order = sorted(range(len(data)), key=lambda at: data[at:])
    shared = [
        len(os.path.commonprefix([data[one:], data[other:]])) for one, other in zip(order, order[1:], strict=False)
    ]
    for form in [data, np.repeat(np.array(list(data), np.int64), 2)[::2]]:
        assert tersa.suffix_array(form).tolist() == order
        assert tersa.lcp_array(form).tolist() == tersa.lcp_array(form, order).tolist() == ([0] + shared)[: len(data)]


@pytest.mark.parametrize("wrong", [[0, 1, 2, 3, 4, 5], [5, 3, 1, 0, 4], [5, 5, 1, 0, 4, 2], [5, 3, 1, 0, 4, 2**40]])
def test_a_wrong_suffix_array_is_refused(wrong):
    with pytest.raises(ValueError, match="suffix array"):
        tersa.lcp_array(b"banana", wrong)


@given(documents, st.integers(1, 5), st.booleans())
def test_repeats(documents, least, keep_first):
    index = tersa.Index.from_documents(documents)
    analysis = index.analyze()
    every = set().union(*map(substrings, documents.values()))
    assert analysis.distinct_substrings() == len(every)

    counts = Counter({one: naive.count(documents, one) for one in every})
    maximal = {
        (one, count)
        for one, count in counts.items()
        if count > 1 and len(one) >= least and count not in [counts[one + c] for c in (b"a", b"b")]
        if count not in [counts[c + one] for c in (b"a", b"b")]
    }
    for repeats in [analysis.repeats(least), index.repeats(least)]:
        rows = repeats.rows("document", "start", "end", "occurrences")
        assert sorted((documents[name][start:end], count) for name, start, end, count in rows) == sorted(maximal)
    for owner in [analysis, index]:
        spans = owner.repeated_spans(least, keep_first=keep_first).rows("document", "start", "end")
        assert spans == naive.repeated_spans(documents, least, keep_first)


@given(documents, naive.strings(list(b"ab"), 1, 12))
def test_common_substrings_and_maximal_matches(documents, query):
    analysis = tersa.analyze(documents)
    holders = Counter(one for text in documents.values() for one in substrings(text))
    longest = max((len(one) for one, count in holders.items() if count > 1), default=0)
    common = analysis.longest_common_substring()
    assert set((common.end - common.start).tolist()) == {longest} - {0}
    assert analysis.matching_statistics(query).tolist() == naive.matching_statistics(documents, query)

    expected = [
        (at, name, start, start + length)
        for name, text in documents.items()
        for start in range(len(text))
        for at in range(len(query))
        if at == 0 or start == 0 or query[at - 1] != text[start - 1]
        if (length := len(os.path.commonprefix([query[at:], text[start:]]))) >= 3
    ]
    found = analysis.exact_matches(query, 3, mode="maxmatch").rows("query_start", "document", "start", "end")
    assert sorted(found) == sorted(expected)


def test_extensions_occurrences_and_entropy():
    analysis = tersa.analyze({"a": "banana", "b": "ananas"})
    assert analysis.common_extension("a", 1, "b", 0) == 5
    assert analysis.occurrences_of("a", 2, 5).rows("document", "start") == [("a", 2), ("b", 1)]
    first, second = tersa.Index.from_documents(["abcd" * 5000]).entropies(1)
    assert math.isclose(first, 2, abs_tol=0.01) and math.isclose(second, 0, abs_tol=0.01)


def test_dedup_leaves_the_first_copy_of_each_passage():
    records = [{**record, "text": record["text"].replace("é", "e")} for record in naive.prose(300)]
    os.mkdir("shards")
    Path("shards/a.jsonl.gz").write_bytes(gzip.compress(naive.jsonl(records[:150])))
    pq.write_table(pa.Table.from_pylist(records[150:]), "shards/b.parquet")
    report = tersa.dedup(["shards/"], "clean/", min_length=50)

    texts = {record["id"]: record["text"] for record in records}
    spans = naive.repeated_spans(texts, 50, keep_first=True)
    for name, start, end in reversed(spans):
        texts[name] = texts[name][:start] + texts[name][end:]
    with gzip.open("clean/a.jsonl.gz") as lines:
        cleaned = [json.loads(line) for line in lines] + pq.read_table("clean/b.parquet").to_pylist()
    assert cleaned == [{"id": name, "text": text} for name, text in texts.items()]
    assert (report.documents, report.cut_bytes) == (300, sum(end - start for _, start, end in spans))
    assert report.cut_bytes > 10_000

    os.rename("shards/b.parquet", "shards/c.parquet")
    with pytest.warns(tersa.InputWarning, match="from elsewhere, such as .*b.parquet"):
        tersa.dedup(["shards/"], "clean/", min_length=50)
