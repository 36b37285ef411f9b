"""Finding the programmes of a batch: in a batch workbook, or in a folder of renewals."""

from pathlib import Path

from pyfuncs.batch.jobs import Job, Plan, digest_of
from pyfuncs.batch.listing import Listing
from pyfuncs.errors import InputError, describe
from pyfuncs.hosts.headless.stored import Stored

RESULTS_MARK = "CessionBatchResults"
"""The name that a results workbook has, so that it is never taken for an input, nor one for it."""
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
"""The last three cannot be read, and are listed as failures."""


def plan(source: Path) -> Plan:
    if source.is_dir():
        paths = [path for path in sorted(source.iterdir()) if path.name[0] not in "~."]
        read = {path.name: _workbook(path) for path in paths if path.suffix.lower() in _WORKBOOKS}
        notes = [
            f"Passed over {name}: {each}." for name, each in read.items() if isinstance(each, str)
        ]
        found = Plan([each for each in read.values() if isinstance(each, Job)], source, notes)
    else:
        try:
            found = Listing(Stored(source.read_bytes())).plan(source.parent)
        except InputError as error:
            raise InputError(f"cannot run {source}: {error}") from None
    if not found.jobs:
        raise InputError(f"{source} holds no programme")
    return found


def _workbook(path: Path) -> Job | str:
    """Its job, or why it is none."""
    try:
        book = Stored(content := path.read_bytes())
        if RESULTS_MARK in book.names:
            return "it is a batch's results"
        if book.is_frozen("Results"):
            return "it is a frozen copy"
        # The stored handles only say who should work on it: it is recalculated all the same.
        shared = [book.value(name) for name in ("Model", "Years", "YearCount", "Seed")]
    except (InputError, OSError) as error:
        return Job(path.name, fault=describe(error))
    digest = digest_of(content)
    return Job(path.name, path, digest, digest_of(shared) if any(shared) else digest)
