"""An index whose segments are mapped by actors."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import ray

from .. import _arguments, _base, _index, _tersa, _tokens
from .._arguments import Path, optional
from .._errors import ClusterError
from .._opening import limit_of
from .._threads import set_threads
from ._tasks import nodes, own_errors

if TYPE_CHECKING:
    from typing_extensions import Self

#: What an actor declares unless it is given a limit. Its segments are in the page cache, which Ray does not count.
_ACTOR_MEMORY = 128 << 20
#: A question is put so often to an actor that is lost or cannot be reached, with a second between two tries.
_RETRIES = 60
#: A longer message is stored once for all actors.
_MAX_INLINE_LEN = 100 << 10


@dataclass(frozen=True)
class _Source:
    """One state of a stored index, and how it is divided."""

    path: str
    fingerprint: int | None
    memory: int | None
    wanted: int

    def open(self) -> _tersa.Index:
        native = _tersa.Index.open(self.path, self.memory)
        if native.fingerprint != self.fingerprint:
            raise ClusterError(f"{self.path} has changed since it was opened on the cluster; open it again")
        return native


class _Server:
    """The actor that answers for one shard."""

    def __init__(self, source: _Source, number: int, threads: int) -> None:
        set_threads(threads)
        self._source, self._number = source, number
        self._shard: _tersa.Shard | None = None

    def reply(self, message: bytes | None) -> bytes:
        # An error of the constructor would reach the driver only as text.
        if self._shard is None:
            self._shard = _tersa.Shard(self._source.open(), self._source.wanted, self._number)
        return b"" if message is None else self._shard.reply(message)


class _Broadcast:
    """Takes a message to every actor, and fails unless all reply."""

    def __init__(self, actors: list[Any]) -> None:
        self.actors: list[Any] | None = actors

    def __call__(self, message: bytes | None) -> list[bytes]:
        if self.actors is None:
            raise ClusterError("the index has been closed; open it again")
        with own_errors():
            is_long = message is not None and len(message) > _MAX_INLINE_LEN
            sent = ray.put(message) if is_long else message
            replies: list[bytes] = ray.get([actor.reply.remote(sent) for actor in self.actors])
        return replies


class _Served(_base.BaseIndex[Any, Any]):
    """What both sorts add to their queries."""

    def __init__(self, source: _Source, local: _tersa.Index, actors: list[Any]) -> None:
        self._source, self._broadcast = source, _Broadcast(actors)
        super().__init__(local.served_by(self._broadcast), source.path, source.memory)

    def close(self) -> None:
        """Ends the actors, also for its pickled copies. They end by themselves once no copy is left."""
        actors, self._broadcast.actors = self._broadcast.actors, None
        if ray.is_initialized():
            for actor in actors or []:
                ray.kill(actor)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        if self._broadcast.actors is None:
            raise ClusterError("the index has been closed; open it again")
        return _attach, (self._source, self._broadcast.actors)

    def _title(self) -> str:
        actors = self._broadcast.actors
        state = "closed" if actors is None else f"on {len(actors)} actor{'s' * (len(actors) != 1)}"
        return f"tersa.ray.{type(self).__name__} {state}"


class Index(_Served, _index.Index):
    """A `tersa.Index` whose queries are answered by actors. Analyses and SAM are computed on this machine."""


class TokenIndex(_Served, _tokens.TokenIndex):
    """A `tersa.TokenIndex` whose queries are answered by actors."""


def open(path: Path, *, workers: int | None = None, threads: int | None = None, memory: int | str | None = None) -> Any:
    """Starts actors that each map some segments of the index at `path`, and gives an `Index` or a `TokenIndex`.

    There are so many `workers`, by default one for each node, and at most one for each segment. Each has so many
    `threads`, by default its share of the cores, and refuses an answer beyond `memory`. They hold no core while they
    wait. A query takes a round trip or two of about a millisecond, so ask in batches.
    """
    offers, limit = nodes(), limit_of(memory)
    cores = [node.cores for node in offers if node.cores > 0] or [1]
    wanted = optional("workers", workers, least=1) or len(cores)
    threads = optional("threads", threads, least=1, most=1024)
    folder = os.path.abspath(_arguments.path(path))
    local = _tersa.Index.open(folder, limit)
    source, count = _Source(folder, local.fingerprint, limit, wanted), local.shard_count(wanted)

    declared = limit or _ACTOR_MEMORY
    if sum(node.memory // declared for node in offers) < count:
        raise ClusterError(f"the nodes have no room for {count} actors of {declared >> 20} MiB; ask for less")
    threads = threads or max(min(sum(cores) // max(count, 1), max(cores)), 1)
    server = ray.remote(_Server).options(
        num_cpus=0, memory=declared, scheduling_strategy="SPREAD", max_restarts=-1, max_task_retries=_RETRIES
    )
    index = _served(source, local, [server.remote(source, number, threads) for number in range(count)])
    try:
        index._broadcast(None)
    except BaseException:
        index.close()
        raise
    return index


def _attach(source: _Source, actors: list[Any]) -> _Served:
    return _served(source, source.open(), actors)


def _served(source: _Source, local: _tersa.Index, actors: list[Any]) -> _Served:
    return (TokenIndex if local.has_tokens else Index)(source, local, actors)
