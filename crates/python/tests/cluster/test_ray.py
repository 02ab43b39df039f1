"""A cluster gives the results of one machine, whatever is killed."""

import gzip
import os
import pickle
import subprocess
import sys
import time
from pathlib import Path

import naive
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import ray
import tersa
import tersa.ray
from test_guides import replay

RECORDS = [naive.prose(count, seed) for seed, count in enumerate([6000, 2000, 2000, 5])]
TEXTS = [record["text"] for record in RECORDS[0][:200] + RECORDS[2][-200:] if len(record["text"]) > 60]
SHARD_SIZE = 250_000


@pytest.fixture(scope="module")
def shards(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shards")
    (folder / "a.jsonl").write_bytes(naive.jsonl(RECORDS[0]))
    (folder / "b.jsonl.gz").write_bytes(gzip.compress(naive.jsonl({"text": one["text"]} for one in RECORDS[1])))
    pq.write_table(pa.Table.from_pylist(RECORDS[2]), folder / "c.parquet", row_group_size=300)
    (folder / "d.jsonl").write_bytes(naive.jsonl(RECORDS[3]))
    return folder


@pytest.fixture(scope="module")
def local(shards, tmp_path_factory):
    return tersa.build([shards], tmp_path_factory.mktemp("local") / "local.tersa", segment_length=SHARD_SIZE)


def plain(answer):
    if isinstance(answer, tersa.Columns):
        return answer.rows()
    if isinstance(answer, tersa.Distribution):
        return answer.most_common(), answer.context_length, answer.occurrences
    return answer.tolist() if hasattr(answer, "tolist") else answer


def answers(index):
    """Every query of bytes."""
    word, other = TEXTS[0].split()[:2]
    reads = [text[5:25] for text in TEXTS]
    mixed = TEXTS[0][:40] + "#" + TEXTS[-1][10:50] + TEXTS[7][:30]
    every = [
        index.count(word),
        "#" in index,
        index.count_many(pa.array(reads * 50)),
        index.count_many(reads, mismatches=1, best=True),
        index.locate(word),
        len(index.locate(word, limit=7)),
        index.locate_many(reads, edits=1),
        index.extract(RECORDS[2][-1]["id"]),
        index.extract_many([9000, 0, 6001]),
        index.documents(word, other, any=True, without=["ese"]),
        index.documents(word[:2], top=10),
        index.count_documents(word.upper(), ignore_case=True),
        index.documents_starting_with(word[:2]),
        index.lines(word + r" \w{3} ", regex=True, limit=20),
        index.overlap(mixed, 20),
        index.sources(reads).passage,
        index.smems([mixed], 15),
        index.matching_statistics(mixed),
        index.next_bytes("#" + word, backoff=True),
        index.longest_suffix(mixed),
        index.probabilities(mixed),
    ]
    return list(map(plain, every))


def test_a_build_has_the_documents_of_one_machine_in_balanced_shards(shards, local):
    index = tersa.ray.build([shards], "out.tersa", shard_size=SHARD_SIZE, memory="256M")
    assert naive.contents(index) == naive.contents(local)
    sizes = [path.stat().st_size for path in Path("out.tersa").glob("*.segment")]
    assert len(sizes) >= index.symbol_count / SHARD_SIZE and max(sizes) < 1.3 * min(sizes)
    assert not Path("out.tersa/tersa.work").exists() and tersa.sync("out.tersa") == (0, 0, 0)
    subprocess.run([sys.executable, "-m", "tersa", "verify", "out.tersa"], check=True)


def test_a_build_outlives_a_worker_and_a_node(nodes, shards, local):
    with nodes.killing("tersa: Indexing"):
        index = tersa.ray.build([shards], "out.tersa", shard_size=SHARD_SIZE // 4)
    assert naive.contents(index) == naive.contents(local)
    assert answers(index) == answers(local)


def test_a_build_whose_driver_was_killed_keeps_its_finished_segments(nodes, shards, local):
    def finished():
        return {path.stat().st_ino for path in Path("out.tersa/tersa.work").glob("shard-*/index/*.segment")}

    script = f"""
import time, ray, tersa.ray
ray.init({nodes.cluster.address!r})
stall = lambda progress: progress.phase == "Indexing" and progress.share > 0.3 and time.sleep(600)
tersa.ray.build([{str(shards)!r}], "out.tersa", shard_size={SHARD_SIZE}, workers=2, progress=stall)
"""
    with subprocess.Popen([sys.executable, "-c", script]) as driver:
        while len(finished()) < 4 and driver.poll() is None:
            time.sleep(0.05)
        driver.kill()
    kept = finished()
    with pytest.raises(tersa.Error):
        tersa.open("out.tersa")

    index = tersa.ray.build([shards], "out.tersa", shard_size=SHARD_SIZE)
    assert naive.contents(index) == naive.contents(local)
    assert len(kept) >= 4 and kept < {path.stat().st_ino for path in Path("out.tersa").glob("*.segment")}


def test_each_task_declares_its_memory(shards):
    offered, taken = ray.cluster_resources()["memory"], set()
    note = lambda _: taken.add(offered - ray.available_resources().get("memory", 0))  # noqa: E731
    tersa.ray.build([shards], "out.tersa", shard_size=SHARD_SIZE // 4, memory="300M", workers=1, progress=note)
    assert 300 << 20 in taken
    with pytest.raises(tersa.ClusterError, match="no node has"):
        tersa.ray.build([shards], "out.tersa", memory="64G")


def test_the_errors_and_the_warnings_of_workers_reach_the_driver():
    Path("broken.jsonl").write_bytes(naive.jsonl(RECORDS[1]) + b"{\n" + naive.jsonl(RECORDS[3]))
    with pytest.raises(tersa.InputError, match="broken.jsonl:2001"):
        tersa.ray.build("broken.jsonl", "out.tersa", shard_size=SHARD_SIZE)
    with pytest.warns(tersa.InputWarning):
        index = tersa.ray.build("broken.jsonl", "out.tersa", shard_size=SHARD_SIZE, skip_bad=True)
    assert index.document_count == 2005


def test_actors_answer_as_one_process_does(local):
    """The first segment has removed documents, and copies of what the later ones hold."""
    tersa.build({record["id"] + "+": record["text"] for record in RECORDS[0][:600] + RECORDS[2][-600:]}, "copies.tersa")
    changed = tersa.merge([tersa.remove("copies.tersa", ["r0-3+", "r0-50+"]), local], "out.tersa")
    with tersa.ray.open("out.tersa") as index:
        assert isinstance(index, tersa.Index) and "on 3 actors" in repr(index)
        assert answers(index) == answers(changed)
        assert ray.get(ray.remote(lambda index: index.count("e")).remote(index)) == changed.count("e")
        with pytest.raises(KeyError):
            index.extract("absent")
        with pytest.raises(tersa.SearchLimitError):
            index.count("ab", mismatches=2)
    for use in [lambda: index.count("e"), lambda: pickle.dumps(index)]:
        with pytest.raises(tersa.ClusterError, match="closed"):
            use()


def test_queries_outlive_a_worker_and_a_node(nodes, local):
    reads = [text[5:35] for text in TEXTS] * 4
    expected = local.locate_many(reads, edits=2).rows()
    with tersa.ray.open(local.path) as index:
        deadline = time.monotonic() + 240
        with nodes.killing("_Server.reply") as is_done:
            while not is_done.is_set() and time.monotonic() < deadline:
                assert index.locate_many(reads, edits=2).rows() == expected
        assert answers(index) == answers(local)


def test_no_answer_is_given_for_a_part_of_the_index(nodes, local):
    """The actor that takes the place of a lost one finds another index at the path."""
    local.save("out.tersa")
    with tersa.ray.open("out.tersa", workers=2) as index:
        tersa.remove("out.tersa", "r0-0")
        assert index.count("e") == local.count("e")
        worker, _ = nodes.freeze_worker("_Server")
        worker.kill()
        with pytest.raises(tersa.ClusterError, match="has changed"):
            index.count("e")


def test_tokens_are_built_and_asked_as_on_one_machine(shards, guides):
    options = {"tokenizer": guides / "corpus/tokenizer.json"}
    local = tersa.build(shards / "c.parquet", **options)
    assert tersa.ray.build(shards / "c.parquet", "out.tersa", shard_size=100_000, **options).segment_count > 3
    ids = np.concatenate([local.encode(TEXTS[-1]), local.encode(TEXTS[0])])

    def answers(index):
        every = [
            index.count_many([ids[:2], ids[3:9]]),
            index.locate(ids[:6]),
            index.next_tokens(ids[:2]),
            index.next_tokens(ids, backoff=True),
            index.probabilities(ids),
            index.overlap(TEXTS[-1] + TEXTS[0], 10),
            index.extract(1999),
        ]
        return list(map(plain, every))

    with tersa.ray.open("out.tersa") as index:
        assert isinstance(index, tersa.TokenIndex) and answers(index) == answers(local)


def test_dedup_writes_the_files_of_one_machine_and_outlives_a_worker_and_a_node(nodes, shards):
    report = tersa.dedup([shards], "local", min_length=50, drop=0.8)
    assert report.cut_bytes > 0 and report.dropped_documents > 0
    with nodes.killing("tersa: "):
        assert tersa.ray.dedup([os.fspath(shards)], "shared", min_length=50, drop=0.8) == report
    assert naive.files_in("shared") == naive.files_in("local")


def test_the_guide(guides):
    replay(guides / "clusters.md", guides)


def test_a_failure_ends_the_other_tasks_and_never_the_driver(shards):
    for _ in range(40):
        with pytest.raises(MemoryError):
            tersa.ray.build([shards], "out.tersa", memory="1M", shard_size=SHARD_SIZE)
    assert not list(Path("out.tersa").glob(".stop-*"))
