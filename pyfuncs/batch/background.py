"""A batch in a process of its own, so that Excel stays usable. It outlives Excel too."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from pyfuncs.batch.state import State, results_path
from pyfuncs.errors import InputError

RUNNING = "Pricing"
"""How a status starts until the run has ended. The add-in looks for it."""

_started: dict[Path, subprocess.Popen[bytes]] = {}


def _state(workbook: str) -> State:
    if not Path(workbook).is_absolute() or not Path(workbook).is_file():
        raise InputError("Save the workbook in a local folder first.")
    return State(results_path(Path(workbook)))


def _is_running(state: State) -> bool:
    if (process := _started.get(state.folder)) and process.poll() is None:
        return True
    try:
        if state.folder.exists():
            with state.held(patience=0):
                pass
    except InputError:
        return True
    return False


def start(workbook: str) -> str:
    state = _state(workbook)
    if Path(workbook).stem.endswith("-results"):
        raise InputError("These are a batch's results. Press Run in the batch workbook.")
    if not _is_running(state):
        state.folder.mkdir(exist_ok=True)
        for stale in (state.cancel, state.progress):
            stale.unlink(missing_ok=True)
        with state.log.open("wb") as log:
            _started[state.folder] = subprocess.Popen(
                [sys.executable, "-P", "-m", "pyfuncs", "batch", workbook],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | {"PYTHONIOENCODING": "utf-8"},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    return status(workbook)


def status(workbook: str) -> str:
    """How far the run is, or else how it ended."""
    state = _state(workbook)
    if _is_running(state):
        with suppress(OSError):
            return f"{RUNNING}: {state.progress.read_text() or 'under way'}"
        return f"{RUNNING}: starting"
    said = state.log.read_text("utf-8", "replace").strip() if state.log.exists() else ""
    return said[-900:] or "The batch is not running. Run it again: nothing finished is lost."


def cancel(workbook: str) -> str:
    state = _state(workbook)
    if not _is_running(state):
        raise InputError("This batch is not running.")
    state.cancel.touch()
    return f"{RUNNING}: stopping"


def results(workbook: str) -> str:
    if _is_running(_state(workbook)):
        raise InputError("The batch is still running. Wait for it, or cancel it.")
    if not (path := results_path(Path(workbook))).exists():
        raise InputError("There are no results yet. Run the batch first.")
    return str(path)
