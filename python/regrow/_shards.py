"""One call for a buffer. A node's share is one self-describing, checksummed buffer: its shard."""

from __future__ import annotations

from typing import Any, Iterable

from . import _core
from ._arguments import Buffer, Progress
from ._code import prepared_code
from .results import Health, LostRange, Method, PlannedRepair, RepairSummary


def encode(
    data: Buffer, n: int, k: int, *, name: str | None = None, packet_size: int | None = None,
    threads: int = 0, progress: Progress = None, **code: Any,
) -> list[bytes]:
    """Return n shards, of which any k restore `data`.

    Other keywords are the fields of Code, such as layout="layered". Shard i, written to
    STORE/node-i/NAME.0.shard, is a shard that the tool reads and repairs;
    `name` is "data" by default.
    """
    return _core.encode(
        code=prepared_code(n, k, **code), data=data, name=name, packet_size=packet_size,
        threads=threads, progress=progress)


def decode(
    shards: Iterable[Buffer | None], *, offset: int = 0, length: int | None = None,
    name: str | None = None, threads: int = 0, progress: Progress = None,
) -> bytes:
    """Restore the data, or a range of it, from shards in any order. They may be damaged or missing.

    Raise UnrecoverableError, which names the lost bytes, if too little survives.
    """
    return _core.decode(
        shards=shards, offset=offset, length=length, name=name, threads=threads, progress=progress)[0]


def decode_partial(
    shards: Iterable[Buffer | None], *, offset: int = 0, length: int | None = None,
    name: str | None = None, threads: int = 0, progress: Progress = None,
) -> tuple[bytes, list[LostRange]]:
    """Like decode(), but return all that survives with zeros for the rest, and the ranges that are lost."""
    return _core.decode(
        shards=shards, offset=offset, length=length, name=name, partial=True,
        threads=threads, progress=progress)


def verify(shards: Iterable[Buffer | None], *, threads: int = 0, progress: Progress = None) -> Health:
    """Check every packet, and that any k nodes can still decode. Nodes that are not given count as lost."""
    return _core.verify(shards=shards, threads=threads, progress=progress)


def repair(
    shards: list[Any], *, method: Method = "auto", skip: Iterable[int] = (), seed: int = 0,
    refresh: bool = False, quick: bool = False, dry_run: bool = False, away: Iterable[int] = (),
    threads: int = 0, progress: Progress = None,
) -> RepairSummary:
    """Repair a list whose entry i is node i's shard; b"" or None is a lost one.

    The entries of damaged nodes are replaced, and missing ones are appended. If some bytes are beyond
    repair, the others are repaired and UnrecoverableError is raised, with its `summary` set.

    `method` "search" makes new packets at the least possible traffic, and "exact" restores the originals.
    `skip` lists nodes to leave as they are. `refresh` also turns searched packets back into the originals.
    `quick` trusts the packets that are there until they are read. `dry_run` changes nothing.

    `away` lists nodes that neither send nor are repaired. The repair is verified against their shards. If one
    is not given, the node is among the summary's `assumed_nodes`: repair again when it is back.
    """
    if not isinstance(shards, list):
        raise TypeError(f"repair() changes a list in place, and was given a {type(shards).__name__}")
    return _core.repair(
        shards=shards, method=method, skip=skip, seed=seed, refresh=refresh, quick=quick, dry_run=dry_run,
        away=away, threads=threads, progress=progress)


def report(shard: Buffer | None, *, threads: int = 0, progress: Progress = None) -> bytes:
    """Step 1 of a repair across machines, on every node: check its shard, and say what survives."""
    return _core.report(shard=b"" if shard is None else shard, threads=threads, progress=progress)


def plan(
    reports: Iterable[Buffer | None], *, method: Method = "auto", skip: Iterable[int] = (), seed: int = 0,
    refresh: bool = False, away: Iterable[int] = (), threads: int = 0, progress: Progress = None,
) -> PlannedRepair:
    """Step 2, anywhere: return a plan and its summary. The keywords are those of repair().

    A node with no report counts as lost, unless it is `away`. For such a node, give its last report if you
    have it. What is beyond repair is left out, and listed in the summary.
    """
    return _core.plan(
        reports=reports, method=method, skip=skip, seed=seed, refresh=refresh,
        away=away, threads=threads, progress=progress)


def send(shard: Buffer | None, plan: Buffer, *, threads: int = 0, progress: Progress = None) -> bytes:
    """Step 3, on every node that reported: return the message to carry to the summary's `mended_nodes`."""
    return _core.send(shard=b"" if shard is None else shard, plan=plan, threads=threads, progress=progress)


def rebuild(
    shard: Buffer | None, node: int, plan: Buffer, messages: Iterable[Buffer | None], *,
    threads: int = 0, progress: Progress = None,
) -> bytes:
    """Step 4, on a damaged node: return its whole shard, from what it has and the others' messages.

    Raise InvalidError for a stale plan, or for a missing or bad message.
    """
    return _core.rebuild(
        shard=b"" if shard is None else shard, node=node, plan=plan, messages=messages,
        threads=threads, progress=progress)
