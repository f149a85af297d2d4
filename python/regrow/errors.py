"""The exceptions that regrow raises: one class for each kind of failure."""

from __future__ import annotations

from .results import RepairSummary


class Error(Exception):
    """The base of them all. Its text names the cause."""

    summary: RepairSummary | None = None
    """What was done, if this comes from a repair that did all it could and could not do all."""


class UnrecoverableError(Error):
    """Too little survives."""


class InvalidError(Error, ValueError):
    """Bad arguments, parameters or input."""


class StorageError(Error, OSError):
    """The operating system refused a read or a write."""


class CancelledError(Error):
    """A progress callback returned False. Nothing is lost."""
