import os
from pathlib import Path

import pytest
from hypothesis import settings

from pyfuncs.cache.memory import memory

ROOT = Path(__file__).parent.parent

os.environ.setdefault("OMP_NUM_THREADS", "1")  # the tests run two at a time

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CESSION_CACHE_DIR", str(tmp_path / "cache"))
    memory.cache_clear()


@pytest.fixture(scope="session")
def data():
    """Public data files, which are not ours to ship."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data files are not in ../shared/data")
    return folder
