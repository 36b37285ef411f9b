"""A portfolio and its simulations as tables that a person can read."""

import pandas as pd

from pyfuncs.errors import InputError
from pyfuncs.findings import joined
from pyfuncs.portfolio.book import Portfolio, treaty_of
from pyfuncs.portfolio.simulations import Simulations
from pyfuncs.summaries import summary_table


def simulations_summary(data: Simulations) -> pd.DataFrame:
    items = {
        "kind": "simulations",
        "lines": len(data.lines),
        "simulations": data.count,
        "items": ", ".join(data.items),
    }
    return summary_table(dict(items), list(data.notes))


def summary(book: Portfolio) -> pd.DataFrame:
    items: dict[str, object] = {
        "kind": "portfolio",
        "lines": len(book.lines),
        "simulations": book.simulations.count,
        "fresh_simulations": book.fresh.count if book.fresh else 0,
        "aggregation": "simulation by simulation"
        if book.correlation is None
        else "correlation matrix",
        **{name: getattr(book.settings, name) for name in ("basis", "risk_measure", "level")},
    }
    return summary_table(items, list(book.notes))


def net_fits(book: Portfolio) -> pd.DataFrame:
    if not book.segments:
        raise InputError("needs the setting basis: net, and ceded large or cat losses", "part")
    rows = [
        {
            "line": book.lines[line].line,
            "item": item,
            "r2_training": fit.r2_training,
            "r2_held_out": fit.r2_held_out,
            **dict(zip(("breakpoint_1", "breakpoint_2"), fit.knots.tolist(), strict=False)),
            **dict(
                zip(
                    ("treaty_breakpoint_1", "treaty_breakpoint_2"),
                    fit.shared_knots.tolist(),
                    strict=False,
                )
            ),
            "shared_with": max(len(treaty_of(book.lines, line, item)) - 1, 0),
            "warning": joined(
                *book.simulations.notes,
                "gross explains net poorly: trust only factors near 1"
                if fit.r2_held_out < 0.8
                else "",
            ),
        }
        for (line, item), fit in book.segments.items()
    ]
    knots = [f"{kind}breakpoint_{n}" for kind in ("", "treaty_") for n in (1, 2)]
    header = ["line", "item", "r2_training", "r2_held_out", *knots, "shared_with", "warning"]
    return pd.DataFrame(rows, columns=header)
