"""The types of arguments that several calls take."""

from __future__ import annotations

import functools
import os
from typing import TYPE_CHECKING, Any, Callable, Iterable, Optional, Union

from . import _core
from .results import Code

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer as Buffer
    from _typeshed import WriteableBuffer as WritableBuffer
else:
    # Before Python 3.12, no class stands for the buffer protocol.
    Buffer = WritableBuffer = Any

Path = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Paths = Union[Path, Iterable[Path]]
Progress = Optional[Callable[[int, int], Optional[bool]]]

__all__ = ["Buffer", "Path", "Paths", "Progress", "WritableBuffer", "prepared_code"]


@functools.lru_cache(maxsize=8, typed=True)
def prepared_code(n: int, k: int, **options: Any) -> _core.Code:
    """A code keeps its matrices, so the last few are kept for the next calls."""
    return _core.Code(**vars(Code(n, k, **options)))
