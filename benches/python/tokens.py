"""The corpus `tokens`, and its tasks for infini-gram, tokengrams and our own Python package.

    tokens.py prepare ENGLISH CORPUS
    tokens.py SUBJECT CORPUS INDEX TASK

A task prints `result`, its nanoseconds for each item, and a sum of its answers. That is `-` if they are not exact.
"""

import json
import random
import resource
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy

DOCUMENT_LEN = 4_000
SEPARATOR = 50_256
# One document in so many is left out of the corpus, and is a text to predict.
HELD_OUT = 2_500
# The tokens in a context, and the number of contexts, for each task.
CONTEXTS = {"count": (5, 10_000), "next-5": (5, 500), "next-1": (1, 200)}

Ids = list[int]


def prepare(english: Path, corpus: Path) -> None:
    from huggingface_hub import hf_hub_download
    from tokenizers import Tokenizer

    corpus.mkdir()
    shutil.copy(hf_hub_download("openai-community/gpt2", "tokenizer.json"), corpus)
    tokenizer = Tokenizer.from_file(str(corpus / "tokenizer.json"))
    text = english.read_bytes().decode(errors="replace")
    texts = [text[at : at + DOCUMENT_LEN] for at in range(0, len(text), DOCUMENT_LEN)]
    documents = [tokenizer.encode(one).ids for one in texts]
    write_lines(corpus / "predict", documents[HELD_OUT // 2 :: HELD_OUT])
    del documents[HELD_OUT // 2 :: HELD_OUT], texts[HELD_OUT // 2 :: HELD_OUT]

    with open(corpus / "documents.jsonl", "w") as records:
        records.writelines(json.dumps({"text": one}) + "\n" for one in texts)
    ids = [token for document in documents for token in [SEPARATOR, *document]]
    numpy.array(ids, dtype="<u2").tofile(corpus / "ids")
    choice = random.Random(1)
    for task, (length, count) in CONTEXTS.items():
        contexts = []
        for document in choice.choices(documents[:-1], k=count):
            start = choice.randrange(len(document) - length)
            contexts.append(document[start : start + length])
        write_lines(corpus / task, contexts)


def write_lines(path: Path, lists: list[Ids]) -> None:
    path.write_text("".join(" ".join(map(str, ids)) + "\n" for ids in lists))


def read_lines(path: Path) -> list[Ids]:
    return [list(map(int, line.split())) for line in path.read_text().splitlines()]


def measure(items: list[Any], ask: Callable[[Any], Any], add_up: Callable[[Any], int] | None, units: int = 0) -> None:
    """Prints the time for each item, or for each of so many `units`.

    It times each call apart, so that adding up its answer does not count. Some calls come first to warm the caches.
    """
    for item in items[: len(items) // 4]:
        ask(item)
    nanoseconds, total = 0, 0
    for item in items:
        started = time.perf_counter_ns()
        answer = ask(item)
        nanoseconds += time.perf_counter_ns() - started
        total += add_up(answer) if add_up else 0
    print("result", nanoseconds / (units or len(items)), total if add_up else "-")


def run_tokengrams(corpus: Path, index: Path, task: str) -> None:
    from tokengrams import MemmapIndex

    files = str(corpus / "ids"), str(index / "table")
    if task == "build":
        measure([files], lambda paths: MemmapIndex.build(*paths, vocab=SEPARATOR + 1), None)
        return
    engine = MemmapIndex(*files, vocab=SEPARATOR + 1)
    if task == "count":
        measure(read_lines(corpus / task), engine.count, int)
    elif task != "predict":
        weights = numpy.arange(1, SEPARATOR + 1)
        measure(read_lines(corpus / task), engine.count_next, lambda counts: int(weights @ counts[:SEPARATOR]))


def run_infini_gram(corpus: Path, index: Path, task: str) -> None:
    from infini_gram.engine import InfiniGramEngine

    if task == "build":
        # Its indexer takes up these files in place of tokenizing.
        ids = numpy.fromfile(corpus / "ids", dtype="<u2")
        (2 * numpy.flatnonzero(ids == SEPARATOR)).astype("<u8").tofile(index / "offset.0")
        numpy.where(ids == SEPARATOR, 0xFFFF, ids).astype("<u2").tofile(index / "tokenized.0")
        open_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        command = [sys.executable, "-m", "infini_gram.indexing", "--mem=8", f"--ulimit={open_files}"]
        command += [f"--data_dir={corpus}", f"--save_dir={index}", "--tokenizer=gpt2"]
        measure([command], lambda words: subprocess.run(words, check=True, capture_output=True), None)
        return
    engine = InfiniGramEngine(str(index), eos_token_id=SEPARATOR, load_to_ram=True)
    items = read_lines(corpus / task)
    if task == "count":
        measure(items, engine.count, lambda answer: answer["count"])
    elif task == "predict":
        steps = [(ids[:offset], ids[offset]) for ids in items for offset in range(len(ids))]
        measure(steps, lambda step: engine.infgram_prob(*step), lambda found: found["suffix_len"] + found["cont_cnt"])
    else:
        measure(items, engine.ntd, None)


def run_package(corpus: Path, index: Path, task: str) -> None:
    import tersa

    if task == "build":
        measure([corpus / "ids"], lambda ids: tersa.build(ids, index, format="tokens-u16", separator=SEPARATOR), None)
        return
    engine, items = tersa.open(index), read_lines(corpus / task)
    # The peers' indexes are in memory too.
    engine.verify()
    tersa.set_threads(1)
    if task == "count":
        measure(items, engine.count, int)
    elif task == "predict":
        tokens = sum(map(len, items))
        measure(items, engine.probabilities, lambda found: int((found.context_length + found.count).sum()), tokens)
    else:
        measure(items, engine.next_tokens, lambda found: int((1 + found.symbols) @ found.counts))


def main() -> None:
    if sys.argv[1] == "prepare":
        prepare(Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        subjects = {"tokengrams": run_tokengrams, "infini-gram": run_infini_gram, "tersa-python": run_package}
        subjects[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3]), sys.argv[4])


if __name__ == "__main__":
    main()
