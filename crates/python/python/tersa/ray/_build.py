"""A build whose segments are made by tasks."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import _arguments, _builder, _tersa
from .._arguments import Path, Paths
from .._progress import Reporter, reporting
from ._tasks import Workers

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .._options import BuildOptions


def build(
    inputs: Paths,
    output: Path,
    *,
    workers: int | None = None,
    shard_size: int | str | None = None,
    progress: Reporter = None,
    **options: Unpack[BuildOptions],
) -> Any:
    """Builds an ordinary index of files in the folder `output`, as `tersa.build` does, and opens it on this machine.

    Each task builds the segments of one shard of about `shard_size` bytes of text, by default what fits one segment.
    It declares `memory` and `threads`, which by default are one core and its share of a node. At most so many
    `workers` run at a time, by default all that fit. After a crash, the same call keeps the shards that were finished.
    """
    files, folder = _arguments.paths(inputs), _arguments.path(output)
    crew = Workers.plan(workers, options.get("threads"), options.get("memory"))
    with reporting(progress):
        shared = _tersa.SharedBuild(files, folder, crew.count, dict(options, memory=crew.memory, shard_size=shard_size))
        try:
            crew.run("Surveying", _run, [(task,) for task in shared.surveys()], folder)
            crew.run("Indexing", _run, [(task,) for task in shared.shards()], folder)
            return _builder.finished(shared.commit(), folder)
        finally:
            shared.discard()


def _run(task: bytes) -> None:
    _tersa.run_task(task)
