"""One call for a file. A store is a folder of node folders: STORE/node-I/NAME.U.shard."""

from __future__ import annotations

from typing import Any, Iterable

from . import _core
from ._arguments import Path, Paths, Progress
from ._code import prepared_code
from .results import FileList, FileSummary, Health, Method, RepairSummary, ShardInfo


def encode_file(
    file: Path, store: Path, n: int, k: int, *, name: str | None = None, packet_size: int | None = None,
    overwrite: bool = False, threads: int = 0, progress: Progress = None, **code: Any,
) -> FileSummary:
    """Write the shards of `file` into `store`, under `name` or else the file's own.

    Other keywords are the fields of Code, such as units=2.
    """
    return _core.encode_file(
        code=prepared_code(n, k, **code), file=file, store=store, name=name, packet_size=packet_size,
        overwrite=overwrite, threads=threads, progress=progress)


def decode_file(
    paths: Paths, output: Path, *, name: str | None = None, offset: int = 0, length: int | None = None,
    partial: bool = False, overwrite: bool = False, threads: int = 0, progress: Progress = None,
) -> FileSummary:
    """Restore a file, or a range of it, from stores, node folders or shards.

    `output` appears only once it is whole. With `partial`, lost bytes are no error: they become zeros, and
    the summary lists them.
    """
    return _core.decode_file(
        paths=paths, output=output, name=name, offset=offset, length=length, partial=partial,
        overwrite=overwrite, threads=threads, progress=progress)


def verify_store(
    paths: Paths, *, name: str | None = None, threads: int = 0, progress: Progress = None,
) -> Health:
    """Like verify(), for every file under `paths`, or for the one that `name` names."""
    return _core.verify_store(paths=paths, name=name, threads=threads, progress=progress)


def repair_store(
    store: Path, *, name: str | None = None, method: Method = "auto", skip: Iterable[int] = (), seed: int = 0,
    refresh: bool = False, quick: bool = False, dry_run: bool = False, away: Iterable[int] = (),
    threads: int = 0, progress: Progress = None,
) -> RepairSummary:
    """Like repair(), for every file of a store, or for the one that `name` names.

    If a node cannot be written, the others are repaired and StorageError is raised, with its `summary` set.
    """
    return _core.repair_store(
        store=store, name=name, method=method, skip=skip, seed=seed, refresh=refresh, quick=quick,
        dry_run=dry_run, away=away, threads=threads, progress=progress)


def list_files(paths: Paths) -> FileList:
    """List the files under `paths`, from their shards' headers alone."""
    return _core.list_files(paths=paths)


def remove_file(store: Path, name: str) -> list[str]:
    """Delete a file, so that it stays removed even if an absent node returns. Return notes for a person."""
    return _core.remove_file(store=store, name=name)


def inspect_shard(shard: Path, *, packets: bool = False) -> ShardInfo:
    """Read what a shard file says about itself. With `packets`, also list and check each packet."""
    return _core.inspect_shard(shard=shard, packets=packets)
