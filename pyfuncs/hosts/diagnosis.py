"""What `cession doctor` finds, and the checks that every host shares."""

import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pyfuncs import __version__

_TEST_CALL = (
    "from pyfuncs import __version__, udfs;"
    "model = [['frequency', 'severity', 'threshold', 'shape'], [2, 'pareto', 500, 2]];"
    "print(__version__, round(udfs.RE_PRICE(model, [['limit', 'priority'], [4000, 1000]])[1][1]))"
)
_ANSWER = f"{__version__} 400"


class Diagnosis(NamedTuple):
    subject: str
    seen: str
    remedy: str = ""
    """Empty where all is well."""


def finding(subject: str, well: bool, seen: str, remedy: str) -> Diagnosis:
    return Diagnosis(subject, seen, "" if well else remedy)


def report(findings: Iterable[Diagnosis]) -> str:
    return "\n".join(
        f"FAIL  {subject}: {seen}\n      To mend: {remedy}"
        if remedy
        else f"ok    {subject}: {seen}"
        for subject, seen, remedy in findings
    )


def same_interpreter(interpreter: str, install: str) -> Diagnosis:
    well = Path(interpreter) == Path(sys.executable)
    seen = interpreter if well else f"installed for {interpreter}, but this is {sys.executable}"
    return finding("interpreter", well, seen, f"run `{install}` with the Python that is to be used")


def trial_call(interpreter: str, imports: str = "pyfuncs") -> Diagnosis:
    """Price a layer of known value in a new process, started as a spreadsheet would start it."""
    try:
        done = subprocess.run(
            [interpreter, "-P", "-c", f"import {imports};{_TEST_CALL}"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=300,
            check=False,
        )
        said = (
            (done.stderr if done.returncode else done.stdout).strip() or "nothing"
        ).splitlines()[-1]
    except (OSError, subprocess.TimeoutExpired) as error:
        said = str(error)
    seen = f"Cession {__version__} prices correctly" if said == _ANSWER else said
    remedy = f"install this version of Cession in {interpreter}, with its dependencies"
    return finding("test call", said == _ANSWER, seen, remedy)
