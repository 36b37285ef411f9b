"""The table that shows what is behind a handle."""

import pandas as pd

from pyfuncs.errors import joined


def summary_table(items: dict[str, object], warnings: list[str]) -> pd.DataFrame:
    values = pd.Series(list(items.values()), dtype=object)
    notes = [joined(*warnings), *[""] * (len(items) - 1)]
    return pd.DataFrame({"item": list(items), "value": values, "warning": notes})
