"""Building, querying and cleaning on a Ray cluster whose nodes share a file system.

It needs the extra `tersa[ray]`, and the same version of Tersa on every node. The results are those of one machine.
"""

try:
    import ray  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("tersa.ray needs Ray; install the extra tersa[ray]", name="ray") from error

from ._build import build
from ._dedup import dedup
from ._index import Index, TokenIndex, open

__all__ = ["Index", "TokenIndex", "build", "dedup", "open"]
