"""What the calls return. The binding fills each class by position, so fields keep their order."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

from . import _code
from ._code import Code as Code

Layout = _code.Layout
Generator = _code.Generator
Method = Literal["auto", "explicit", "search", "conventional", "exact"]
Condition = Literal["healthy", "repairable", "unrecoverable"]


@dataclass(frozen=True)
class FileInfo:
    """What every shard says about the file that it belongs to. Sizes are in bytes."""

    name: str
    code: Code
    size: int
    source_packets: int
    """Packets of the original in each segment."""
    packet_size: int
    segments: int
    shard_bytes: int


@dataclass(frozen=True)
class LostRange:
    """Consecutive bytes of a file that cannot be restored, and the segments that they lie in."""

    name: str
    first_segment: int
    segments: int
    offset: int
    length: int
    packets_needed: int
    """How many more independent packets would restore each segment."""


@dataclass(frozen=True)
class FileSummary:
    """The outcome of encoding into a store, or of decoding from one."""

    file: FileInfo
    lost_ranges: list[LostRange]
    """What a partial decode wrote as zeros."""
    notes: list[str]


@dataclass(frozen=True)
class FileList:
    """The files of a store, by name."""

    files: list[FileInfo]
    notes: list[str]


@dataclass(frozen=True)
class Damage:
    """Consecutive segments in each of which one node needs the same number of packets replaced."""

    node: int
    first_segment: int
    segments: int
    packets: int


@dataclass(frozen=True)
class FileHealth:
    """What a check found of one file."""

    file: FileInfo
    condition: Condition
    lost_packets: int
    damage: list[Damage]
    lost_ranges: list[LostRange]
    weak: list[Damage] = field(default_factory=list)
    """The part of the damage that is only weak: whole packets that leave some k nodes unable to decode."""


@dataclass(frozen=True)
class Health:
    """What a check found. The condition is the worst of the files'."""

    condition: Condition
    lost_packets: int
    files: list[FileHealth]
    notes: list[str]


@dataclass(frozen=True)
class RepairSummary:
    """What a repair moves. A broadcast counts once, however many nodes hear it."""

    methods: list[Method]
    mended_nodes: list[int]
    """The nodes that write anything."""
    failure_probability: float
    """0 if every set of nodes was checked; else a bound on the chance that given k cannot decode."""
    lost_packets: int
    lost_bytes: int
    sent_packets: int
    sent_bytes: int
    control_bytes: int
    """Reports, the plan, and all in the messages that is not payload."""
    read_bytes: int
    """What helpers read to compute what they send."""
    conventional_bytes: int
    """What Reed-Solomon repair would send."""
    checked_bytes: int
    """What was read to find the damage."""
    unchecked_bytes: int
    """What a quick repair trusted, and never read."""
    assumed_nodes: list[int]
    """Nodes of which nobody knows what they hold. If there are any, repair again once they are back."""
    failed_nodes: list[int]
    """Nodes that could not be written. The notes say why."""
    refresh_again: bool
    """Whether a refresh needs another pass, as one in four steps may."""
    lost_ranges: list[LostRange]
    """What is beyond repair."""
    notes: list[str]
    touched_bytes: int = 0
    """About how much all the reads take from the disks, in whole pages of 4 KiB."""


class PlannedRepair(NamedTuple):
    """A plan to carry to every node, and what it will move."""

    plan: bytes
    summary: RepairSummary


@dataclass(frozen=True)
class StepSummary:
    """The stored files that a step dealt with, and the size of the report or message that it wrote."""

    files: int
    bytes: int
    notes: list[str]


@dataclass(frozen=True)
class StoredPacket:
    """One packet of a shard. The offset and the length locate its payload."""

    segment: int
    slot: int
    offset: int
    length: int
    ok: bool
    coefficients: list[int]


@dataclass(frozen=True)
class ShardInfo:
    """What one shard says about itself."""

    file: FileInfo
    node: int
    unit: int
    format: int
    version: int
    packets: list[StoredPacket]
    """Empty unless they were asked for."""
    mark: int = 0
    """The random number that tells its store from others of the same file, or 0."""


@dataclass(frozen=True)
class Simulation:
    """Totals over all the rounds of a simulation."""

    failures: int
    sent_packets: int
    read_packets: int
    bound_packets: int
    """The least that any repair could send."""
    conventional_packets: int
    """What Reed-Solomon repair would send."""
    plan_ms_median: float
    failure_probability: float
    notes: list[str]


class TradeoffPoint(NamedTuple):
    """What one node holds, and what all helpers broadcast in one repair, as fractions of the file."""

    storage: Fraction
    traffic: Fraction


class PacketCounts(NamedTuple):
    """A point of the trade-off in whole packets. The first three are keywords of encode()."""

    packets: int
    lose: int
    beta: int
    source_packets: int


class Place(NamedTuple):
    """Where a packet is kept."""

    node: int
    slot: int


class SlotRun(NamedTuple):
    """Consecutive slots of one node, which one ranged request can fetch."""

    node: int
    first_slot: int
    slots: int
