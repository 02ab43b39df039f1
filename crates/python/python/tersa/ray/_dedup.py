"""The stages of `dedup` as tasks."""

from __future__ import annotations

import os
import pathlib
from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .. import _arguments, _tersa
from .._arguments import Path, Paths, number
from .._errors import ClusterError
from .._progress import Reporter, reporting
from .._results import DedupReport, Summary
from ._tasks import Workers

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._options import JobOptions

_FIGURES = [name for name in DedupReport.__dataclass_fields__ if name != "summary"]


@dataclass(frozen=True)
class _Job:
    """All from which a worker makes the same stages as the driver."""

    arguments: tuple[list[str], str, int, dict[str, Any]]
    fingerprint: int
    folder: pathlib.Path
    workers: int


#: The last job of this worker, so that its files are listed once.
_latest: tuple[pathlib.Path, _tersa.DedupStages] | None = None


def dedup(
    inputs: Paths,
    output: Path,
    min_length: int = 100,
    *,
    drop: float | None = None,
    temp_dir: Path | None = None,
    workers: int | None = None,
    progress: Reporter = None,
    **options: Unpack[JobOptions],
) -> DedupReport:
    """Writes the same files as `tersa.dedup`. All nodes must see the inputs, the output and `temp_dir`.

    Each task has one thread and declares `memory`, by default a core's share of a node. At most so many `workers` run
    at a time, by default all that fit. A file is read and written by one task, and compared by all.
    """
    crew = Workers.plan(workers, options.get("threads"), options.get("memory"), most_threads=1)
    here = os.path.abspath(_arguments.path(options.get("relative_to") or "."))
    chosen = dict(options, drop=drop, memory=crew.memory, threads=None, relative_to=here)
    folder = os.path.abspath(_arguments.path(output))
    arguments = _arguments.paths(inputs), folder, number("min_length", min_length, least=1), chosen
    with reporting(progress):
        listed = _tersa.Dedup(*arguments)
        temporary = _tersa.TemporaryFolder(folder if temp_dir is None else os.path.abspath(_arguments.path(temp_dir)))
        try:
            return _run(crew, listed, _Job(arguments, listed.fingerprint, temporary.path, crew.count))
        finally:
            temporary.remove()


def _run(crew: Workers, listed: _tersa.Dedup, job: _Job) -> DedupReport:
    def stage(phase: str, method: str, count: int, *first: int) -> list[Any]:
        return crew.run(phase, _step, [(job, method, *first, task) for task in range(count)], job.folder)

    stages = _tersa.DedupStages(listed, job.folder, job.workers)
    summary = Summary(**listed.approve(stage("Reading", "read", stages.shards())))
    rounds, slices, partitions = stages.sizes()
    for turn in range(rounds):
        stage(f"Scattering, round {turn + 1} of {rounds}", "scatter", slices, turn)
        stage(f"Comparing, round {turn + 1} of {rounds}", "compare", partitions, turn)
        stages.end_round(turn)
    totals: Counter[str] = Counter()
    for figures in stage("Writing", "write", stages.shards()):
        totals.update(figures)
    listed.warn_of_stale_files()
    return DedupReport(**{name: totals[name] for name in _FIGURES}, summary=summary)


def _step(job: _Job, method: str, *numbers: int) -> Any:
    """Runs one task, on a worker."""
    global _latest
    if _latest is None or _latest[0] != job.folder:
        if not job.folder.is_dir():
            raise ClusterError(f"a worker does not see {job.folder}; choose a file system that all nodes share")
        listed = _tersa.Dedup(*job.arguments)
        if listed.fingerprint != job.fingerprint:
            raise ClusterError("a worker sees other input files than the driver; run it again once they are at rest")
        _latest = job.folder, _tersa.DedupStages(listed, job.folder, job.workers)
    return getattr(_latest[1], method)(*numbers)
