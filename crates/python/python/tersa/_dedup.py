"""Removing repeated passages from files."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _arguments, _tersa
from ._arguments import Path, Paths, number
from ._progress import Reporter, reporting
from ._results import DedupReport, Summary

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import JobOptions


def dedup(
    inputs: Paths,
    output: Path,
    min_length: int = 100,
    *,
    drop: float | None = None,
    temp_dir: Path | None = None,
    progress: Reporter = None,
    **options: Unpack[JobOptions],
) -> DedupReport:
    """Writes each file again in the folder `output`, without the later copies of repeats of `min_length` bytes or more.

    The first copy in the order of the inputs stays. Each file keeps its name, its format, its compression and all
    other fields. It replaces a file of that name in `output`, and warns of other such files there. A record that is a
    whole copy stays as an empty text, unless `drop` is given: those that lose more than that share of their bytes are
    left out.

    It takes linear time, stays within `memory` at any size, and needs two bytes for each byte of text in `temp_dir`,
    by default the output. See `ReadOptions`.
    """
    files, least = _arguments.paths(inputs), number("min_length", min_length, least=1)
    with reporting(progress):
        job = _tersa.Dedup(files, _arguments.path(output), least, dict(options, drop=drop, temp_dir=temp_dir))
        figures, summary = job.run()
    return DedupReport(**figures, summary=Summary(**summary))
