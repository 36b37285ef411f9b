"""Result tables: their warnings, and the one that shows what is behind a handle."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from pyfuncs.findings import Said, joined


def warned(table: pd.DataFrame, said: Said | Sequence[Said]) -> pd.DataFrame:
    """The table with its `warning` column: one for all rows, or one a row."""
    cells: Any = said
    return table.assign(warning=cells)


def summary_table(items: dict[str, object], warnings: Sequence[Said]) -> pd.DataFrame:
    values = pd.Series(list(items.values()), dtype=object)
    notes = [joined(*warnings), *[""] * (len(items) - 1)]
    return pd.DataFrame({"item": list(items), "value": values, "warning": notes})
