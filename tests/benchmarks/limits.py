"""How soon an input that is too large is refused."""

import tempfile
import time
from pathlib import Path

from tests.benchmarks.harness import benchmark, target
from tests.test_limits import refusal, too_large, write_files


@benchmark
def refusals():
    """Each call of the limits' test, once."""
    seconds = []
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder))
        for message, call in too_large(Path(folder)).items():
            start = time.perf_counter()
            assert message in refusal(call)
            seconds.append(time.perf_counter() - start)
    target(f"slowest of {len(seconds)} refusals, seconds", max(seconds), at_most=1)
