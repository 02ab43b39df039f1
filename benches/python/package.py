"""The driver of the Python package, in the protocol of `benches/src/lib.rs`.

The subject `ray` builds and asks a cluster of two cores on this machine. Any other opens the index that the library's
driver has stored, and divides each batch among RAYON_NUM_THREADS threads of Python.
"""

import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy
import pyarrow
import tersa

Result = TypeVar("Result")
#: The nanoseconds and the answer, unless the subject lacks the task.
Reply = tuple[int, int] | None
Driver = Callable[[str, list[bytes]], Reply]


def timed(work: Callable[[], Result], answer: Callable[[Result], int]) -> Reply:
    started = time.perf_counter_ns()
    result = work()
    return time.perf_counter_ns() - started, answer(result)


def digest(numbers: Iterable[int]) -> int:
    total = 0
    for number in numbers:
        total = (total * 31 + int(number)) % 2**64
    return total


def on_threads(store: str, count: int) -> Driver:
    tersa.set_threads(1)
    index, threads = tersa.open(store), ThreadPoolExecutor(count)

    def answer(task: str, patterns: list[bytes]) -> Reply:
        if task == "open":
            return 0, index.size_in_bytes
        if task == "count":
            return timed(lambda: [index.count(pattern) for pattern in patterns], digest)
        if task == "count-many":
            batch, step = pyarrow.array(patterns), -(-len(patterns) // count)
            parts = [batch[start : start + step] for start in range(0, len(batch), step)]
            each = map if count == 1 else threads.map
            return timed(lambda: list(each(index.count_many, parts)), lambda all: digest(numpy.concatenate(all)))
        return None

    return answer


def on_ray(tree: str, store: str) -> Driver:
    import ray
    from tersa import ray as cluster

    ray.init(num_cpus=2, include_dashboard=False, log_to_driver=False, object_store_memory=256 << 20)
    tersa.set_threads(2)

    @cache
    def opened(task: str) -> Any:
        return cluster.open(store, workers=2, threads=1) if task == "count-on-actors" else tersa.open(store)

    def build(workers: int) -> Any:
        return cluster.build(tree, store, workers=workers, threads=1, format="raw", hidden=True, no_ignore=True)

    def answer(task: str, patterns: list[bytes]) -> Reply:
        if task.startswith("build-on-"):
            shutil.rmtree(store, ignore_errors=True)
            return timed(lambda: build(int(task.removeprefix("build-on-"))), lambda index: int(index.count("e")))
        index, batch = opened(task), pyarrow.array(patterns)
        return timed(lambda: index.count_many(batch), digest)

    return answer


def main() -> None:
    subject, text, store = sys.argv[1:]
    answer = on_ray(text, store) if subject == "ray" else on_threads(store, int(os.environ["RAYON_NUM_THREADS"]))
    for request in sys.stdin:
        task, digits, file = request.rstrip("\n").split(" ", 2)
        width = int(digits)
        items = Path(file).read_bytes() if width > 0 else b""
        reply = answer(task, [items[start : start + width] for start in range(0, len(items), width or 1)])
        print(*reply or "-", flush=True)


if __name__ == "__main__":
    main()
