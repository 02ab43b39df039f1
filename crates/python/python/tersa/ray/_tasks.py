"""Running many tasks, each with the resources that it declares."""

from __future__ import annotations

import contextlib
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import ray
from ray.exceptions import RayError, RayTaskError

from .. import _progress
from .._arguments import optional
from .._errors import ClusterError, Error
from .._opening import limit_of
from .._threads import set_threads

#: A task whose worker or node is lost so often is taken to be the cause.
_RETRIES = 8
#: So many tasks wait for each worker, where their number is not limited.
_QUEUED = 4
#: The driver looks up from waiting after so many seconds.
_TICK = 0.1
#: It waits so many seconds for tasks that it has told to end.
_PATIENCE = 10

Result = TypeVar("Result")


@dataclass(frozen=True)
class Node:
    """What a node offers."""

    cores: int
    memory: int


def nodes() -> list[Node]:
    """The nodes that are alive. As with Ray's own calls, Ray is started if it is not."""
    if not ray.is_initialized():
        ray.init()
    list_nodes: Callable[[], list[dict[str, Any]]] = ray.nodes
    offers = [node["Resources"] for node in list_nodes() if node["Alive"]]
    return [Node(int(offer.get("CPU", 0)), int(offer.get("memory", 0))) for offer in offers]


@dataclass(frozen=True)
class Workers:
    """How many tasks run at a time, and the threads and the bytes of memory of each."""

    count: int
    threads: int
    memory: int
    #: Whether no more than `count` may run, even if there is room.
    is_limited: bool

    @classmethod
    def plan(
        cls, count: int | None, threads: int | None, memory: int | str | None, most_threads: int = 1024
    ) -> Workers:
        """Fills in what the user has left open, so that the tasks use the whole cluster."""
        count, threads = optional("workers", count, least=1), optional("threads", threads, 1, most_threads)
        size, offers = limit_of(memory), nodes()
        # A cluster that scales may get its nodes only once there are tasks.
        is_settled = count is not None and size is not None
        fitting = [node for node in offers if node.cores >= (threads or 1) and node.memory >= (size or 1)]
        if not fitting and not is_settled:
            raise ClusterError(
                f"no node has {threads or 1} CPU and {(size or 0) >> 20} MiB for a task; ask for less, or if nodes "
                "are yet to come give both workers= and memory="
            )
        if size is None:
            size = min(node.memory // (node.cores // (threads or 1)) for node in fitting)
        if threads is None:
            # Where the memory admits fewer tasks than there are cores, each takes several.
            spare = [node.cores // (node.memory // max(size, 1)) for node in fitting]
            threads = min(max(min(spare, default=1), 1), most_threads)
        room = sum(min(node.cores // threads, node.memory // max(size, 1)) for node in fitting)
        return cls(count or room, threads, size, is_limited=count is not None)

    def run(
        self, phase: str, function: Callable[..., Result], calls: Sequence[tuple[Any, ...]], folder: str | Path
    ) -> list[Result]:
        """The result of `function` for each of `calls`, as tasks.

        After a failure, a file in the shared `folder` tells the others to end.
        """
        task = _task.options(num_cpus=self.threads, memory=self.memory, max_retries=_RETRIES, name=f"tersa: {phase}")
        most_running = self.count if self.is_limited else self.count * _QUEUED
        meter, started = _progress.meter(), time.monotonic()
        stop = Path(folder, f".stop-{uuid.uuid4().hex}").absolute()
        running: dict[Any, int] = {}
        results: dict[int, Result] = {}
        try:
            while len(results) < len(calls):
                for number in range(len(results) + len(running), min(len(results) + most_running, len(calls))):
                    running[task.remote(self.threads, stop, function, *calls[number])] = number
                share, seconds = len(results) / len(calls), time.monotonic() - started
                meter.report(phase, share, seconds * (1 - share) / share if share > 0 else None)
                for done in ray.wait(list(running), timeout=_TICK)[0]:
                    with own_errors():
                        results[running.pop(done)] = ray.get(done)
        finally:
            if running:
                _end(list(running), stop)
        return [results[number] for number in range(len(calls))]


def _end(tasks: list[Any], stop: Path) -> None:
    """Ray's own `cancel` can abort the driver if it meets a task that is just ending. So it gets only stuck ones."""
    with contextlib.suppress(OSError):
        stop.touch()
    try:
        ended, stuck = ray.wait(tasks, num_returns=len(tasks), timeout=_PATIENCE)
    finally:
        stop.unlink(missing_ok=True)
    # Ray would print each error that nobody has fetched.
    for task in ended:
        with contextlib.suppress(RayError):
            ray.get(task)
    for task in stuck:
        ray.cancel(task)


@ray.remote
def _task(threads: int, stop: Path, function: Callable[..., Result], *arguments: Any) -> Result:
    def check(_: object) -> None:
        if stop.exists():
            raise ClusterError("the job has been stopped")

    check(None)
    set_threads(threads)
    with _progress.reporting(check):
        return function(*arguments)


@contextlib.contextmanager
def own_errors() -> Iterator[None]:
    """Raises a worker's `tersa.Error` as itself, and a failure of the cluster as a `ClusterError`."""
    try:
        yield
    except RayError as error:
        if isinstance(error, RayTaskError) and isinstance(error.cause, Error):
            raise error.cause from None
        raise ClusterError(f"the cluster has failed: {error}") from error
