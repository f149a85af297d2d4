"""The four steps of a repair for a node's folder, with files to carry between machines.

They are the tool's commands of the same names. An output file appears only once it is whole.
"""

from __future__ import annotations

from typing import Iterable

from . import _core
from ._arguments import Path, Paths, Progress
from .results import Method, RepairSummary, StepSummary

__all__ = ["report", "plan", "send", "rebuild"]


def report(
    folder: Path, output: Path, *, quick: bool = False, overwrite: bool = False,
    threads: int = 0, progress: Progress = None,
) -> StepSummary:
    """Step 1, on every node that is there: write what it still holds. `quick` trusts its packets."""
    return _core.report_step(
        folder=folder, output=output, quick=quick, overwrite=overwrite, threads=threads, progress=progress)


def plan(
    reports: Paths, output: Path, *, method: Method = "auto", skip: Iterable[int] = (), seed: int = 0,
    refresh: bool = False, dry_run: bool = False, overwrite: bool = False, away: Iterable[int] = (),
    threads: int = 0, progress: Progress = None,
) -> RepairSummary:
    """Step 2, anywhere: write a plan. What is beyond repair is left out, and listed in the summary."""
    return _core.plan_step(
        reports=reports, output=output, method=method, skip=skip, seed=seed, refresh=refresh, dry_run=dry_run,
        away=away, overwrite=overwrite, threads=threads, progress=progress)


def send(
    folder: Path, plan: Path, output: Path, *, overwrite: bool = False,
    threads: int = 0, progress: Progress = None,
) -> StepSummary:
    """Step 3, on every node that reported: write the message that it broadcasts."""
    return _core.send_step(
        folder=folder, plan=plan, output=output, overwrite=overwrite, threads=threads, progress=progress)


def rebuild(
    folder: Path, node: int, plan: Path, messages: Paths, *, threads: int = 0, progress: Progress = None,
) -> StepSummary:
    """Step 4, on any node: regrow what its folder has lost, from the messages in any order."""
    return _core.rebuild_step(
        folder=folder, node=node, plan=plan, messages=messages, threads=threads, progress=progress)
