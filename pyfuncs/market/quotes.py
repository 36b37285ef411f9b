"""Reinsurers' quotes, and from them one cleaned row a layer with the beta that it implies."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyfuncs.arrays import Floats
from pyfuncs.errors import counted, require, require_fraction, show
from pyfuncs.findings import Said, joined
from pyfuncs.settings import setting
from pyfuncs.summaries import warned

IDENTITY = ["layer", "line", "region"]
"""What makes a layer the same one in another year."""
KEY = [*IDENTITY, "year"]
TEXTS = (*IDENTITY, "year", "reinsurer", "rating")
PROBABILITIES = ("attachment_probability", "exhaustion_probability")
FIGURES = ("limit", "priority", "expected_recovery", "sd", "reinstatement_factor", *PROBABILITIES)
NUMBERS = (*FIGURES, "share", "quote")
_WIDEST = 5
"""Quotes on one layer that are further apart than this are taken for a slip."""


def folded(name: str) -> str:
    """What two spellings of one name have in common."""
    return " ".join(name.casefold().split())


@dataclass(frozen=True, eq=False)
class Quotes:
    """A row a quote, at 100%, under TEXTS and NUMBERS. A blank is empty text, or NaN."""

    texts: NDArray[np.str_]
    numbers: Floats
    notes: tuple[Said, ...] = ()

    def frame(self) -> pd.DataFrame:
        """Names that differ only in letter case or spacing take their first spelling."""
        table = pd.DataFrame(self.numbers, columns=NUMBERS)
        for name, column in zip(TEXTS, self.texts.T.tolist(), strict=True):
            first: dict[str, str] = {}
            table[name] = [first.setdefault(folded(t), t) for t in column]
        return table

    def offers(self) -> pd.DataFrame:
        """The quotes above 0, one for each reinsurer and layer: the mean, where it gave several."""
        table = self.frame()
        table = table[table["quote"] > 0]
        nameless = np.where(table["reinsurer"] == "", table.index, -1)
        same = table.assign(row=nameless).groupby([*KEY, "reinsurer", "row"], sort=False)
        return table.assign(quote=same["quote"].transform("mean"))[same.cumcount() == 0]

    def with_more(self, other: "Quotes") -> "Quotes":
        return Quotes(
            np.concatenate([self.texts, other.texts]),
            np.concatenate([self.numbers, other.numbers]),
            tuple(dict.fromkeys(self.notes + other.notes)),
        )


@dataclass(frozen=True)
class Cleaning:
    """Settings for reading betas off quotes."""

    expenses: float = setting(0.0, "Expenses and brokerage, as a share of the premium.")
    min_multiple: float = setting(
        0.2, "A layer quoted below this times its pure premium is left out."
    )
    max_multiple: float = setting(100.0, "So is one quoted above this.")
    min_beta: float = setting(-2.0, "A layer with a lower beta is left out.")
    max_beta: float = setting(3.0, "So is one with a higher beta.")

    def __post_init__(self) -> None:
        require_fraction("expenses", self.expenses)
        require(self.min_multiple >= 0, "min_multiple", self.min_multiple, "0 or more")
        for figure in ("multiple", "beta"):
            least, most = getattr(self, f"min_{figure}"), getattr(self, f"max_{figure}")
            require(least < most, f"max_{figure}", most, f"above min_{figure}")


def quote_of(layers: pd.DataFrame, beta: Any, expenses: float) -> Floats:
    loaded = layers["expected_recovery"] + beta * layers["sd"]
    return np.asarray(loaded / (layers["reinstatement_factor"] * (1 - expenses)))


def beta_of(layers: pd.DataFrame, quote: Any, expenses: float) -> Floats:
    loaded = quote * layers["reinstatement_factor"] * (1 - expenses)
    return np.asarray((loaded - layers["expected_recovery"]) / layers["sd"].where(layers["sd"] > 0))


def pure_premium(layers: pd.DataFrame) -> Floats:
    return quote_of(layers.assign(sd=0), 0, 0)


def midpoint(layers: pd.DataFrame) -> Floats:
    """An unlimited layer counts as twice its priority, or as its expected recovery if more."""
    middle = layers["priority"] + layers["limit"] / 2
    endless = np.fmax(2 * layers["priority"], layers["expected_recovery"])
    return np.asarray(np.where(np.isinf(middle), endless, middle))


def faults(layers: pd.DataFrame, needed: tuple[str, ...]) -> list[str]:
    """Why each row's figures give no beta, or no quote."""
    found = {f"no {name}": layers[name].isna() for name in needed}
    found |= {f"{name} is 0": layers[name] == 0 for name in ("expected_recovery", "sd")}
    return _reasons(found)


def _reasons(found: dict[str, Any]) -> list[str]:
    names = np.array(list(found))
    return ["; ".join(names[row]) for row in np.column_stack(list(found.values()))]


def given_figures(layers: pd.DataFrame) -> tuple[str, ...]:
    """The probabilities may be left out, but then from every row."""
    return tuple(n for n in FIGURES if n not in PROBABILITIES or layers[n].notna().any())


def implied(quotes: Quotes, settings: Cleaning) -> pd.DataFrame:
    """A row for each layer and year. One with a `flag` is left out of every model."""
    rows = quotes.frame().groupby(KEY, sort=False)
    figures, offers = rows[list(FIGURES)], quotes.offers().groupby(KEY)["quote"]
    layers = figures.first().assign(quote=offers.mean(), quotes=offers.size())
    layers["quotes"] = layers["quotes"].fillna(0).astype(int)
    unused = (rows.size() - layers["quotes"]).tolist()
    apart = figures.max() > figures.min() * (1 + 1e-3)
    scattered = (offers.max() > _WIDEST * offers.min()).reindex(layers.index, fill_value=False)
    layers = layers.reset_index()
    pure, limit = pure_premium(layers), layers["limit"].replace(np.inf, np.nan)
    layers["beta"] = beta_of(layers, layers["quote"], settings.expenses)
    layers["multiple"] = layers["quote"] / np.where(pure > 0, pure, np.nan)
    layers["rol"], layers["lol"] = layers["quote"] / limit, pure / limit
    odd = {f"its rows differ in {name}": apart[name] for name in FIGURES}
    odd[f"one quote is over {_WIDEST} times another"] = scattered
    for name in ("multiple", "beta"):
        least, most = getattr(settings, f"min_{name}"), getattr(settings, f"max_{name}")
        odd[f"{name} below {show(least)}"] = layers[name] < least
        odd[f"{name} above {show(most)}"] = layers[name] > most
    missing = faults(layers, (*given_figures(layers), "quote"))
    layers["flag"] = [
        "; ".join(filter(None, each)) for each in zip(missing, _reasons(odd), strict=True)
    ]
    warnings = [
        joined(
            *quotes.notes,
            f"{counted(count, 'row')} with no quote or a repeated reinsurer" if count else "",
        )
        for count in unused
    ]
    return warned(layers, warnings)


def years_of(layers: pd.DataFrame) -> "pd.Series[Any]":
    """The years as numbers, and blank where none was given."""
    return pd.Series([int(year) if year else None for year in layers["year"]], layers.index, object)


def beta_table(quotes: Quotes, settings: Cleaning) -> pd.DataFrame:
    layers = implied(quotes, settings)
    shown = ["layer", "quote", "beta", "multiple", "rol", "lol", "flag", "year", "line", "region"]
    return layers.assign(year=years_of(layers))[[*shown, "quotes", "warning"]]
