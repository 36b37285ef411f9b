"""Cells as JSON, and back."""

import datetime as dt
import json
from typing import Any

from pyfuncs.cells.values import CellError


def to_json(value: object) -> str:
    """JSON that can hold cells."""
    return json.dumps(value, default=_tagged)


def from_json(text: str | bytes) -> Any:
    return json.loads(text, object_hook=_untagged)


def _tagged(cell: CellError | dt.datetime) -> dict[str, str]:
    return {"error": cell.value} if isinstance(cell, CellError) else {"date": cell.isoformat()}


def _untagged(tagged: dict[str, Any]) -> object:
    if tagged.keys() == {"error"}:
        return CellError(tagged["error"])
    return dt.datetime.fromisoformat(tagged["date"]) if tagged.keys() == {"date"} else tagged
