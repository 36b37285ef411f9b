"""A workbook's checks: which of its steps failed, and what their tables warn of."""

import re
import textwrap
from collections.abc import Callable, Iterator

from pyfuncs.cells.results import Rows
from pyfuncs.cells.values import HANDLE, CellError, Grid, is_blank

FAILED, WARNING, PASSED = "Failed", "Warning", "OK"
_LINE = 125
"""The characters that fit across a page."""
_HANDED_ON = "holds the error #"


def checks(steps: Grid, table_behind: Callable[[str], Grid]) -> Rows:
    """Each step is a name, a result and any cause. Failures come first, and nothing comes twice."""
    failures: dict[str, list[str]] = {}
    stated: dict[str, list[str]] = {}
    warnings: dict[str, list[str]] = {}
    for label, result, *rest in ([*row, None] for row in steps if not is_blank(row)):
        name = re.sub(r"(?<=[a-z])[A-Z]", lambda capital: f" {capital[0].lower()}", str(label))
        cause = " ".join(cell for cell in rest if isinstance(cell, str) and cell != FAILED)
        if isinstance(result, CellError) or result == FAILED:
            failures.setdefault(_first_cause(cause), []).append(name)
        elif isinstance(result, str) and HANDLE.fullmatch(result):
            for warning, layers in _warnings(table_behind(result)):
                warnings.setdefault(warning, layers or [name])  # named where it first arose
        elif isinstance(result, str):
            found = failures if result.startswith(f"{FAILED}: ") else stated
            found.setdefault(result.removeprefix(f"{FAILED}: "), []).append(name)
    own = {cause: names for cause, names in failures.items() if cause and _HANDED_ON not in cause}
    rows: Rows = [["status", "message"]]
    for status, found in ((FAILED, own or failures), (WARNING, stated | warnings)):
        for message, names in found.items():
            lines = textwrap.wrap(
                f"{_listed(names)}: {message or 'an input holds an error'}", _LINE
            )
            rows += [[None if n else status, line] for n, line in enumerate(lines)]
    return rows if rows[1:] else [*rows, [PASSED, "Every step ran, and none gave a warning."]]


def _first_cause(cause: str) -> str:
    """Without the wording that each function adds as it hands an error on.

    >>> _first_cause("result: holds the error #VALUE! (layers, row 5: is blank)")
    'layers, row 5: is blank'
    """
    while match := re.fullmatch(rf"\w+: {_HANDED_ON}VALUE! \((.*)\)", cause):
        cause = match[1]
    return cause


def _warnings(table: Grid) -> Iterator[tuple[str, list[str]]]:
    """Each warning, with its layers unless it is of them all."""
    header, *rows = [row for row in table if not is_blank(row)] or [[]]
    if "warning" not in header:
        return
    places: dict[str, list[str]] = {}
    for row in rows:
        layer = str(row[header.index("layer")]) if "layer" in header else ""
        # In Excel, a long warning runs on into further cells.
        text = " ".join(str(cell) for cell in row[header.index("warning") :] if cell)
        for warning in filter(None, text.split("; ")):
            places.setdefault(warning, []).append(layer)
    everyone = {str(row[header.index("layer")]) for row in rows} if "layer" in header else {""}
    for warning, layers in places.items():
        yield warning, [] if set(layers) == everyone else layers


def _listed(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return (
        ", ".join(names) if len(names) < 13 else f"{', '.join(names[:3])} and {len(names) - 3} more"
    )
