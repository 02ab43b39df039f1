"""Building from files and from Python's own containers, and changing an index."""

import gzip
import os
import subprocess
import sys
from pathlib import Path

import datasets
import naive
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import tersa
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

RECORDS = naive.prose(2500)
EXPECTED = [(record["id"], record["text"].encode()) for record in RECORDS]


def rows():
    yield from RECORDS


SOURCES = {
    "dict": lambda: dict(EXPECTED),
    "pairs": lambda: iter(EXPECTED),
    "rows": rows,
    "arrow": lambda: pa.Table.from_pylist(RECORDS),
    "arrow stream": lambda: pa.Table.from_pylist(RECORDS).to_reader(max_chunksize=300),
    "pandas": lambda: pd.DataFrame(RECORDS),
    "pandas objects": lambda: pd.DataFrame(RECORDS, dtype=object).set_index("id"),
    "pandas with a mixed column": lambda: pd.DataFrame(RECORDS).assign(other=[1, "x"] * 1250),
    "polars": lambda: pl.DataFrame(RECORDS).with_columns(empty=None, wide=pl.lit(1, pl.Int128)),
    "data set": lambda: datasets.Dataset.from_list(RECORDS[::-1]).select(range(len(RECORDS))[::-1]),
    "streamed data set": lambda: datasets.IterableDataset.from_generator(rows),
    "stream without one schema": lambda: SOURCES["streamed data set"]().map(lambda row: {"long": list(row["text"])}),
    "transformed data set": lambda: datasets.Dataset.from_list(
        [{**record, "text": record["text"][::-1]} for record in RECORDS]
    ).with_transform(lambda batch: {**batch, "text": [text[::-1] for text in batch["text"]]}),
}


@pytest.mark.parametrize("name", SOURCES)
def test_every_source_gives_the_same_documents(name):
    assert naive.contents(tersa.build(SOURCES[name](), "out.tersa")) == EXPECTED


def test_files_give_the_documents_and_the_bytes_that_the_command_gives():
    os.mkdir("shards")
    Path("shards/a.jsonl.gz").write_bytes(gzip.compress(naive.jsonl(RECORDS[:1000])))
    pq.write_table(pa.Table.from_pylist(RECORDS[1000:]), "shards/b.parquet", compression="zstd")
    index = tersa.build(["shards/"], "ours.tersa", field="text", memory="1G", with_docs=True, sample=8)
    assert naive.contents(index) == EXPECTED
    assert tersa.read("shards").rows("name", "content") == EXPECTED

    command = [Path(sys.executable).with_name("tersa"), "build", "shards", "-o", "its.tersa", "--with", "docs"]
    subprocess.run([*command, "--sample", "8"], check=True)
    assert tersa.open("its.tersa").to_bytes() == index.to_bytes()


@pytest.mark.parametrize("wrap", [list, pa.Table.from_pylist, pl.DataFrame, pd.DataFrame])
def test_fields_are_chosen_alike_in_rows_and_tables(wrap):
    records = wrap(
        [
            {"n": 7, "title": "T", "meta": {"body": "B", "x": None}, "turns": [{"say": "hi"}, {}, {"say": "bye"}]},
            {"n": 8, "meta": {"body": "C"}, "turns": [{"say": "so"}]},
        ]
    )
    built = tersa.Index.from_documents(records, field=["title", "meta.body"], id_field="n")
    assert naive.contents(built) == [("7", b"T\nB"), ("8", b"C")]
    assert naive.contents(tersa.build(records, field="turns.say")) == [("0", b"hi\nbye"), ("1", b"so")]
    with pytest.raises(tersa.InputError, match="title"):
        tersa.build(records)


@pytest.mark.parametrize("wrap", [list, pa.array, pl.Series, pd.Series, lambda all: pd.Series(all, dtype=object)])
def test_a_missing_text_is_skipped_with_a_warning(wrap):
    with pytest.warns(tersa.InputWarning, match="1") as warnings:
        assert naive.contents(tersa.Index.from_documents(wrap(["a", None, "c"]))) == [("0", b"a"), ("2", b"c")]
    assert warnings[0].filename == __file__


@pytest.mark.parametrize("wrap", [list, pa.Table.from_pylist])
def test_documents_without_names_replace_none(wrap):
    tersa.build(wrap([{"text": text} for text in "abc"]), "out.tersa")
    tersa.remove("out.tersa", "0")
    with tersa.Builder.update("out.tersa") as builder:
        builder.add_documents(wrap([{"text": "d"}, {"text": "e"}]))
        builder.add_documents(wrap([{"text": "f"}]))
    assert naive.contents(tersa.open("out.tersa")) == [(str(n), text.encode()) for n, text in enumerate("bcdef", 1)]


def test_what_is_added_to_sequences_is_a_sequence():
    tersa.build({"a": "acgt"}, "out.tersa", sequences=True)
    assert tersa.add("out.tersa", {"b": "acgt"}).documents("acgt") == ["a", "b"]
    assert tersa.add("out.tersa", {"c": "notes"}, sequences=False).extract("c") == b"notes"


def test_a_generator_is_not_held():
    """Segments reach the disk while most documents are yet to be made."""
    written = []

    def documents():
        for number in range(12):
            written.append(len(list(Path("out.tersa").glob("*.segment"))))
            yield str(number), "text" * 100_000

    tersa.build(documents(), "out.tersa", segment_length="500K")
    assert all(count >= number - 4 for number, count in enumerate(written))


def test_a_failure_of_the_generator_leaves_the_old_index():
    def failing():
        yield from EXPECTED
        raise ZeroDivisionError

    tersa.build({"old": "text"}, "out.tersa")
    before = naive.files_in("out.tersa")
    with pytest.raises(ZeroDivisionError):
        tersa.build(failing(), "out.tersa", segment_length=50_000)
    assert naive.files_in("out.tersa") == before


class Changes(RuleBasedStateMachine):
    names = st.sampled_from("abcd")

    def __init__(self):
        super().__init__()
        self.expected = []
        tersa.build({}, "out.tersa")

    @rule(name=names, text=naive.strings(list(b"xy")), append=st.booleans())
    def add(self, name, text, append):
        self.expected = [pair for pair in self.expected if append or pair[0] != name] + [(name, text)]
        tersa.add("out.tersa", {name: text}, append=append)

    @rule(name=names)
    def remove(self, name):
        if name not in dict(self.expected):
            with pytest.raises(KeyError):
                tersa.remove("out.tersa", name)
            return
        self.expected = [pair for pair in self.expected if pair[0] != name]
        tersa.remove("out.tersa", name)

    @rule()
    def compact(self):
        assert tersa.compact("out.tersa").segment_count <= 1

    @invariant()
    def holds_what_is_expected(self):
        index = tersa.open("out.tersa")
        assert naive.contents(index) == self.expected
        assert index.count("xy") == sum(text.count(b"xy") for _, text in self.expected)


@pytest.mark.filterwarnings("ignore:names such as")
class TestChanges(Changes.TestCase):
    settings = type(Changes.TestCase.settings)(max_examples=15, stateful_step_count=10)


def test_a_builder_commits_at_the_end_of_its_block_and_locks_until_then():
    with tersa.Builder("out.tersa") as builder:
        builder.add("a", "one")
    with tersa.Builder.update("out.tersa") as builder:
        builder.add("b", "two")
        assert builder.remove("a") == 1
        assert naive.contents(tersa.open("out.tersa")) == [("a", b"one")]
        with pytest.raises(tersa.LockedError):
            tersa.add("out.tersa", {"c": "three"})
    with pytest.raises(tersa.Error):
        builder.add("late", "text")
    merged = tersa.merge(["out.tersa", tersa.build({"c": "three"})], "both.tersa")
    assert naive.contents(merged) == [("b", b"two"), ("c", b"three")]


def test_sync_and_grep_follow_a_tree():
    os.mkdir("tree")
    for name, text in {"a.c": "int owl;\n", "b.c": "int bat;\n", "c.h": "// owls\n"}.items():
        Path("tree", name).write_text(text)
    assert tersa.sync("tree") == (3, 0, 0)
    Path("tree/b.c").write_text("\nlong owl;\n")
    os.remove("tree/a.c")
    assert tersa.grep("owl", "tree", word=True) == [("tree/b.c", 2, b"long owl;", [(5, 8)], 1)]
    assert tersa.sync("tree") == (0, 1, 1)
    assert sorted(tersa.open("tree/.tersa").documents("owl")) == ["./b.c", "./c.h"]


def test_errors_are_also_the_builtins_that_fit():
    index = tersa.build({"a": "text" * 1000}, "out.tersa")
    Path("notes.txt").write_text("mine")
    Path("broken.jsonl").write_text('{"text": "a"}\n{"text": ')
    cases = [
        (FileNotFoundError, "absent", lambda: tersa.open("absent")),
        (FileNotFoundError, "absent", lambda: tersa.build(["absent"])),
        (FileExistsError, "notes.txt", lambda: index.save("notes.txt")),
        (KeyError, "absent", lambda: index.extract("absent")),
        (ValueError, "notes.txt", lambda: tersa.open("notes.txt")),
        (ValueError, "broken.jsonl:2.*skip_bad=True", lambda: tersa.build("broken.jsonl")),
        (ValueError, "fm-small", lambda: tersa.build({}, kind="tiny")),
        (ValueError, "unclosed", lambda: index.lines("(", regex=True)),
        (TypeError, "mismatch", lambda: index.count("a", mismatch=1)),
        (MemoryError, "memory", lambda: tersa.build({"a": "text" * 10**6}, memory="1K")),
    ]
    for builtin, message, call in cases:
        with pytest.raises(builtin, match=message) as raised:
            call()
        assert isinstance(raised.value, tersa.Error)
    assert Path("notes.txt").read_text() == "mine"


def test_sync_builds_the_index_that_its_path_names(monkeypatch):
    os.mkdir("tree")
    Path("tree/a.c").write_text("int owl;\n")
    monkeypatch.setenv("HOME", os.getcwd())
    assert tersa.sync("~/tree/.tersa") == (1, 0, 0)
    assert tersa.sync("tree") == (0, 0, 0)


def test_documents_are_found_by_names_that_are_not_utf8():
    index = tersa.build({"plain": "a", b"\xff": "b"})
    assert index.extract_many(["\udcff", "plain"]).tolist() == [b"b", b"a"]
