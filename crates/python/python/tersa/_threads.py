"""The threads on which the library works."""

import os

from . import _tersa
from ._arguments import optional

_count: int | None = None


def set_threads(count: int | None) -> None:
    """Gives all later work of this process so many threads, or with None one for each core.

    Call it once, at the start: the threads that it replaces sleep, and are never freed. With one thread, a query
    runs on the thread that has asked it. That suits a server, and the workers of a data loader.
    """
    global _count
    count = optional("count", count, least=1, most=1024)
    if count != _count:
        _count = count
        _tersa.replace_threads(count)


if hasattr(os, "register_at_fork"):
    # A child has none of its parent's threads. It starts its own when it needs them.
    os.register_at_fork(after_in_child=lambda: _tersa.replace_threads(_count))
