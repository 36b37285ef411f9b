"""How each reinsurer quotes, against the rest of the panel."""

from typing import Any

import numpy as np
import pandas as pd

from pyfuncs.errors import InputError, counted, show
from pyfuncs.findings import Said, joined
from pyfuncs.market.quotes import KEY, Quotes, midpoint


def panel(quotes: Quotes) -> pd.DataFrame:
    """A distance is a quote over its layer's mean quote, less 1, where two or more quoted."""
    terms = quotes.frame().groupby(KEY)[["limit", "priority"]].nunique()
    for name, *_ in terms.index[terms.max(axis=1) > 1][:1]:
        raise InputError(f"the rows of {show(name)} differ in limit or priority", "quotes")
    offers = quotes.offers()
    if not (offers["reinsurer"] != "").any():
        raise InputError("no row has both a reinsurer and a quote", "quotes")
    rivals = offers.groupby(KEY)["quote"]
    offers = offers.assign(
        midpoint=midpoint(offers),
        contested=rivals.transform("size") > 1,
        distance=offers["quote"] / rivals.transform("mean") - 1,
        cheapest=offers["quote"] == rivals.transform("min"),
        dearest=offers["quote"] == rivals.transform("max"),
    )
    in_line = quotes.frame().drop_duplicates(KEY).groupby("line", sort=False).size()
    rows = [
        _reinsurer(str(name), own, in_line, quotes.notes)
        for name, own in offers[offers["reinsurer"] != ""].groupby("reinsurer")
    ]
    return pd.DataFrame(rows)


def _weighted(rows: pd.DataFrame, name: str) -> float:
    known = rows[[name, "midpoint"]].dropna()
    total = known["midpoint"].sum()
    return float(known[name] @ known["midpoint"] / total) if total else np.nan


def _reinsurer(
    name: str, own: pd.DataFrame, in_line: "pd.Series[int]", notes: tuple[Said, ...]
) -> dict[str, Any]:
    contested = own[own["contested"]]
    distance, capacity = (
        contested["distance"],
        (own["limit"] * own["share"]).replace(np.inf, np.nan),
    )
    middle = distance[distance.between(*distance.quantile([0.1, 0.9]))]
    quoted = own.groupby("line").size().reindex(in_line.index, fill_value=0) / in_line
    ratings = own.sort_values("year", kind="stable")["rating"]
    left = int(capacity.isna().sum())
    return {
        "reinsurer": name,
        "rating": next((each for each in ratings[::-1] if each), ""),
        "quotes": len(own),
        "capacity": capacity.sum(min_count=1),
        "weighted_share": _weighted(own, "share"),
        "contested": len(contested),
        "cheapest": contested["cheapest"].mean(),
        "dearest": contested["dearest"].mean(),
        "distance": distance.mean(),
        "weighted_distance": _weighted(contested, "distance"),
        "trimmed_distance": (middle if len(middle) else distance).mean(),
        "midpoint_mean": own["midpoint"].mean(),
        "midpoint_sd": own["midpoint"].std(),
        "favourite_line": quoted.idxmax(),
        **{
            f"quoted {line}".strip(): share
            for line, share in zip(in_line.index, quoted, strict=True)
        },
        "warning": joined(
            *notes,
            f"capacity leaves out {counted(left, 'quote')} with no limit or no share"
            if left
            else "",
            "" if len(contested) else "no layer that it quoted has a second quote",
        ),
    }
