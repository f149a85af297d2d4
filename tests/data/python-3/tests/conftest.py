import random
from pathlib import Path

import pytest


@pytest.fixture
def data() -> bytes:
    return random.Random(1).randbytes(200_003)


@pytest.fixture
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch, data: bytes) -> Path:
    """Works in a new folder that holds the file `in`."""
    monkeypatch.chdir(tmp_path)
    Path("in").write_bytes(data)
    return tmp_path
