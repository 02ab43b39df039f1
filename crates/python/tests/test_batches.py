"""Batches in the containers of NumPy, Arrow, pandas and polars."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import tersa

WORDS = ["ana", "é", "nan", "x", "a banana, and much else"]
COUNTS = [4, 1, 2, 0, 0]
ENCODED = [word.encode() for word in WORDS]


@pytest.fixture(scope="module")
def index():
    return tersa.Index.from_documents({"first": "banana", "second é": "ananas é"})


CONTAINERS = {
    "tuple": lambda: tuple(WORDS),
    "generator": lambda: (word for word in WORDS),
    "buffers": lambda: [WORDS[0], ENCODED[1], bytearray(ENCODED[2]), memoryview(ENCODED[3]), np.str_(WORDS[4])],
    "numpy str": lambda: np.array(WORDS),
    "numpy big-endian str": lambda: np.array(WORDS, ">U30"),
    "numpy strided": lambda: np.repeat(np.array(ENCODED), 2)[::2],
    "numpy objects": lambda: np.array(WORDS, object),
    "arrow": lambda: pa.array(WORDS),
    "arrow large": lambda: pa.array(ENCODED, pa.large_binary()),
    "arrow view": lambda: pa.array(WORDS, pa.string_view()),
    "arrow slice": lambda: pa.array([None, *WORDS, None])[1:-1],
    "arrow chunks": lambda: pa.chunked_array([WORDS[:2], [], WORDS[2:]], pa.string()),
    "arrow dictionary": lambda: pa.array(WORDS).dictionary_encode(),
    "pandas": lambda: pd.Series(WORDS, index=range(9, 4, -1)),
    "pandas objects": lambda: pd.Series(WORDS, dtype=object),
    "pandas categories": lambda: pd.Series(WORDS, dtype="category"),
    "polars": lambda: pl.Series(WORDS),
    "polars categories": lambda: pl.Series(WORDS, dtype=pl.Categorical),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_every_container_gives_the_same_counts(index, name):
    counts = index.count_many(CONTAINERS[name]())
    assert counts.dtype == np.int64 and counts.tolist() == COUNTS


@pytest.mark.parametrize("empty", [[], np.array([]), pa.array([]), pa.chunked_array([], pa.string()), pl.Series([])])
def test_an_empty_batch_has_no_answers(index, empty):
    assert index.count_many(empty).tolist() == []
    assert pa.table(index.locate_many(empty)).num_rows == 0


@pytest.mark.parametrize("wrap", [list, pa.array, pd.Series, pl.Series])
def test_a_missing_pattern_is_refused(index, wrap):
    with pytest.raises(tersa.Error, match="null"):
        index.count_many(wrap(["ana", None]))


@pytest.mark.parametrize("wrong", ["ana", b"ana", [1, 2], pa.array([1.5]), pa.table({"a": ["x"], "b": ["y"]}), 7])
def test_what_is_no_batch_of_patterns_is_refused(index, wrong):
    with pytest.raises(tersa.ArgumentTypeError):
        index.count_many(wrong)


def test_columns_become_tables(index):
    hits = index.locate_many(["nas", "x", "ban"])
    expected = {
        "pattern": [0, 2],
        "document": ["second é", "first"],
        "start": [3, 0],
        "end": [6, 3],
        "distance": [0, 0],
        "strand": ["+", "+"],
        "document_id": [1, 0],
    }
    table = pa.table(hits)
    table.validate(full=True)
    assert table.to_pydict() == expected
    assert pd.DataFrame(hits).to_dict("list") == expected
    assert pl.DataFrame(hits).to_dict(as_series=False) == expected
    assert pickle.loads(pickle.dumps(hits)).rows() == hits.rows()


def test_results_serve_as_the_next_batch(index):
    hits = index.locate_many(["an", "é"])
    for documents in [hits.document, hits.document_id, pa.array(hits.document), pl.Series(hits.document_id)]:
        found = index.extract_many(documents, hits.start, hits.end)
        assert found.tolist() == [b"an"] * 4 + ["é".encode()]
    assert index.count_many(found).tolist() == [4, 4, 4, 4, 1]
    assert hits.document[hits.document == "first"].tolist() == ["first"] * 2
    assert hits.document[-1] == "second é"


def test_names_that_are_not_utf8_come_back():
    index = tersa.Index.from_documents({b"caf\xe9": "text"})
    [name] = index.documents("text")
    assert name == "caf\udce9" and index.extract(name) == b"text"
    pa.table(index.locate_many(["text"])).validate(full=True)


def test_a_batch_makes_no_object_for_each_item(index):
    patterns = pa.array(["ban"] * 200_000)
    tracemalloc.start()
    table = pa.table(index.locate_many(patterns))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert table.num_rows == len(patterns) and peak < len(patterns)
