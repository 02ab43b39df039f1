"""All public names of the package."""

from ._analysis import Analysis
from ._arrays import lcp_array, suffix_array
from ._base import BaseIndex
from ._builder import Builder, add, analyze, build, compact, merge, remove, sync
from ._columns import Columns, Strings
from ._dedup import dedup
from ._errors import (
    AccessError,
    ArgumentError,
    ArgumentTypeError,
    ClusterError,
    DocumentError,
    Error,
    FileError,
    FormatError,
    InputError,
    InputWarning,
    LockedError,
    MemoryLimitError,
    NotFoundError,
    OccupiedError,
    RangeError,
    SearchLimitError,
)
from ._files import grep, read
from ._index import Index
from ._opening import from_bytes, open
from ._options import BuildOptions, GrepOptions, IndexOptions, JobOptions, ReadOptions, Resources, SearchOptions
from ._progress import Progress, reporting
from ._results import Changes, DedupReport, Distribution, Document, FileLine, Hit, Info, Line, Summary
from ._threads import set_threads
from ._tokens import TokenIndex

__all__ = [
    "AccessError",
    "Analysis",
    "ArgumentError",
    "ArgumentTypeError",
    "BaseIndex",
    "BuildOptions",
    "Builder",
    "Changes",
    "ClusterError",
    "Columns",
    "DedupReport",
    "Distribution",
    "Document",
    "DocumentError",
    "Error",
    "FileError",
    "FileLine",
    "FormatError",
    "GrepOptions",
    "Hit",
    "Index",
    "IndexOptions",
    "Info",
    "InputError",
    "InputWarning",
    "JobOptions",
    "Line",
    "LockedError",
    "MemoryLimitError",
    "NotFoundError",
    "OccupiedError",
    "Progress",
    "RangeError",
    "ReadOptions",
    "Resources",
    "SearchLimitError",
    "SearchOptions",
    "Strings",
    "Summary",
    "TokenIndex",
    "add",
    "analyze",
    "build",
    "compact",
    "dedup",
    "from_bytes",
    "grep",
    "lcp_array",
    "merge",
    "open",
    "read",
    "remove",
    "reporting",
    "set_threads",
    "suffix_array",
    "sync",
]
