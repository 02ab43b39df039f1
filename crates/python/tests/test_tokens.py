"""The queries of tokens against plain scans."""

from collections import Counter
from pathlib import Path

import naive
import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import tersa
import tokenizers
from hypothesis import given
from hypothesis import strategies as st

ids = st.sampled_from([0, 1, 70_000])
documents = naive.collections(st.lists(ids, max_size=25))
patterns = st.lists(ids, min_size=1, max_size=4)


def index_of(documents):
    return tersa.TokenIndex.from_documents(documents, segment_length=40)


@given(documents, st.lists(patterns, max_size=4))
def test_count_locate_and_extract(documents, patterns):
    index = index_of(documents)
    assert [(name, ids.tolist()) for name, ids in naive.contents(index)] == list(documents.items())
    assert index.count_many(patterns).tolist() == [naive.count(documents, pattern) for pattern in patterns]
    for pattern in patterns:
        hits = naive.hits(documents, pattern)
        assert index.count(pattern) == index.count(np.array(pattern)) == len(hits)
        assert [hit[:3] for hit in index.locate(pattern)] == hits
        assert index.documents(pattern, counts=True) == list(Counter(hit[0] for hit in hits).items())
        assert all(index.extract(*hit).tolist() == pattern for hit in hits)


@given(documents, st.lists(ids, max_size=6))
def test_next_tokens(documents, context):
    index = index_of(documents)
    expected = naive.following(documents, context)
    assert index.next_tokens(context).most_common() == sorted(expected.items(), key=lambda pair: (-pair[1], pair[0]))
    shorter = (naive.following(documents, context[start:]) for start in range(len(context) + 1))
    assert dict(index.next_tokens(context, backoff=True)) == next(filter(None, shorter), {})


@given(documents, st.lists(ids, max_size=10), st.integers(1, 4))
def test_probabilities_and_overlap(documents, text, least):
    index = index_of(documents)
    expected = []
    for at, token in enumerate(text):
        length = naive.longest_suffix(documents, text[:at])
        following = naive.following(documents, text[at - length : at])
        expected.append((length, following[token], following.total(), following[token] / max(following.total(), 1)))
    names = "context_length", "count", "total", "probability"
    assert index.probabilities(text).rows(*names) == expected
    assert index.probabilities_many([[], text]).rows("text", *names) == [(1, *row) for row in expected]
    assert index.overlap(text, least) == naive.overlap(documents, text, least)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda rows: np.array(rows, np.uint16),
        lambda rows: np.asfortranarray(np.array(rows, ">i8")),
        lambda rows: [np.array(row, np.int32) for row in rows],
        lambda rows: pa.array([[9], *rows])[1:],
        lambda rows: pa.array(rows, pa.list_(pa.uint8(), 2)),
        lambda rows: [memoryview(np.array(row, np.uint32)) for row in rows],
        pl.Series,
    ],
)
def test_every_container_of_ids_gives_the_same_counts(wrap):
    assert index_of([[1, 2, 1, 2, 3]]).count_many(wrap([[1, 2], [2, 3], [3, 1]])).tolist() == [2, 1, 0]


@pytest.mark.parametrize("wrong", [[-1], [2**32 + 1], np.array([2**32 + 1]), [1.0], np.array([1.5]), [[1]], "text"])
def test_what_is_no_token_id_is_refused(wrong):
    with pytest.raises(tersa.Error):
        index_of([[1, 2, 3]]).count(wrong)


def test_texts_are_cut_as_the_tokenizer_cuts_them(guides):
    path = guides / "corpus/tokenizer.json"
    tokenizer = tokenizers.Tokenizer.from_file(str(path))
    table = pq.read_table(guides / "corpus/shards").to_pydict()
    expected = {name: tokenizer.encode(text).ids for name, text in zip(table["id"], table["text"], strict=True)}
    for given_as in [path, tokenizer]:
        tersa.build(guides / "corpus/shards", "tokens.tersa", tokenizer=given_as)
        index = tersa.open("tokens.tersa")
        assert isinstance(index, tersa.TokenIndex)
        assert {name: ids.tolist() for name, ids in naive.contents(index)} == expected
    tokenizer.encode_special_tokens = True
    with pytest.raises(ValueError, match="encode_special_tokens"):
        tersa.build({"a": "text"}, tokenizer=tokenizer)
    assert index.count(" the owl") == naive.count(expected, tokenizer.encode(" the owl").ids) > 0
    assert index.decode(index.encode(" the owl")) == " the owl"
    text = "é, so the owl hunts the bat é"
    assert [text[start:end] for start, end in index.overlap(text, 4)] == [" so the owl hunts the bat"]


def test_ids_come_from_a_file_or_a_column():
    Path("ids.bin").write_bytes(np.array([5, 6, 0, 5, 6, 7], "<u2").tobytes())
    from_file = tersa.build("ids.bin", format="tokens-u16", separator=0)
    table = pa.table({"input_ids": [[5, 6], [5, 6, 7]]})
    for index in [from_file, tersa.TokenIndex.from_documents(table, field="input_ids")]:
        assert [ids.tolist() for _, ids in naive.contents(index)] == [[5, 6], [5, 6, 7]]


def test_the_newer_format_of_tokenizers_is_refused_with_a_cure():
    Path("tokenizer.json").write_text('{"version": "2.0", "model": {}}')
    with pytest.raises(ValueError, match="format 2.0.*repository"):
        tersa.build({"a": "text"}, tokenizer="tokenizer.json")
