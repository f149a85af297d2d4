"""Erasure coding that repairs partial failures with the least traffic.

    shards = regrow.encode(data, n=14, k=10)
    shards[3] = None
    summary = regrow.repair(shards)
    assert regrow.decode(shards) == data

Calls take any object with the buffer protocol, and copy it only if it is not contiguous. It must not change
during the call. They release the GIL, and stop on Ctrl-C with nothing lost.

ReedSolomon, LinearCode, Code and their plans work on the caller's own packets, and add no checksums. They
take packets of one length, as an array with a row for each or as a list of buffers, and write into `out` if
it is given. Otherwise ReedSolomon, LinearCode and Transform return a list of bytes, and the others a NumPy
array with a row for each packet, or a list of bytes where NumPy is not installed. Only Field and the matrices
need NumPy.

`threads` changes the speed and never the bytes; 0 is as many as pay. `progress(done, total)` is called from
any thread, with a total of 0 while that is unknown; it cancels the call by raising or by returning False. A
call that waits for another on the same file says so on the logger "regrow".
"""

from . import _core, rlnc, steps
from ._coefficients import Decoder, Recoder, correct_packets
from ._field import Field
from ._inventory import Inventory
from ._plans import RepairPlan, plan_repair
from ._read_plan import ReadPlan, plan_read
from ._reed_solomon import LinearCode, ReedSolomon
from ._shards import decode, decode_partial, encode, plan, rebuild, repair, report, send, verify
from ._store import (
    decode_file, encode_file, inspect_shard, list_files, remove_file, repair_store, verify_store,
)
from ._theory import Tradeoff, simulate
from ._trace_plan import TracePlan
from ._transform import Transform
from ._update import UpdatePlan, plan_update, update_packets
from .errors import CancelledError, Error, InvalidError, StorageError, UnrecoverableError
from .results import (
    Code, Damage, FileHealth, FileInfo, FileList, FileSummary, Health, LostRange, PacketCounts, Place,
    PlannedRepair, RepairSummary, ShardInfo, Simulation, SlotRun, StepSummary, StoredPacket, TradeoffPoint,
)

__version__ = _core.version

__all__ = [
    "encode", "decode", "decode_partial", "verify", "repair", "report", "plan", "send", "rebuild",
    "encode_file", "decode_file", "verify_store", "repair_store", "list_files", "remove_file",
    "inspect_shard", "steps", "rlnc", "ReedSolomon", "Tradeoff", "simulate", "backend",
    "Field", "Inventory", "ReadPlan", "RepairPlan", "plan_read", "plan_repair", "Place", "SlotRun",
    "LinearCode", "TracePlan", "Transform", "UpdatePlan", "plan_update", "update_packets",
    "Decoder", "Recoder", "correct_packets",
    "Error", "UnrecoverableError", "InvalidError", "StorageError", "CancelledError",
    "Code", "Damage", "FileHealth", "FileInfo", "FileList", "FileSummary", "Health", "LostRange",
    "PacketCounts", "PlannedRepair", "RepairSummary", "ShardInfo", "Simulation", "StepSummary",
    "StoredPacket", "TradeoffPoint",
]


def backend() -> str:
    """Name the kernels in use: the fastest that this CPU can run, unless REGROW_BACKEND names others."""
    return _core.default_backend()
