"""Quotes predicted for layers that a method has not seen, and the methods compared on them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyfuncs.arrays import Flags, Floats
from pyfuncs.errors import (
    InputError,
    counted,
    require_between,
    require_one_of,
    require_seed,
)
from pyfuncs.findings import Said, joined
from pyfuncs.market.features import Encoding
from pyfuncs.market.measures import MEASURES, errors
from pyfuncs.market.predictors import METHODS, Predictor, fit_predictor, folds
from pyfuncs.market.quotes import IDENTITY, Cleaning, Quotes, implied, pure_premium, quote_of
from pyfuncs.settings import setting

FEWEST_LAYERS = 15
"""With fewer, only one beta a line can be fitted and tested."""


@dataclass(frozen=True)
class Learning(Cleaning):
    """Settings for fitting beta models."""

    measure: str = setting("mare", f"The error of the quotes to minimise: {', '.join(MEASURES)}.")
    folds: int = setting(5, "Folds of the cross-validation.")
    clusters: int | None = setting(None, "For kmeans and pam. Blank: by silhouette, up to 8.")
    seed: int = setting(1, "Seed of any simulation or search that the function starts.")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_one_of("measure", self.measure, MEASURES)
        require_between("folds", self.folds, 2, 20)
        require_between("clusters", self.clusters, 1, 30)
        require_seed(self.seed)


@dataclass(frozen=True, eq=False)
class Quoter:
    """A fitted method."""

    encoding: Encoding
    predictor: Predictor
    expenses: float
    least_multiple: float
    """The lowest that was seen, or 1. No quote is predicted below it, so none is negative."""

    @classmethod
    def fit(cls, layers: pd.DataFrame, method: str, settings: Learning) -> "Quoter":
        encoding = Encoding.of(layers)
        predictor = fit_predictor(layers, encoding, method, settings.measure, settings.clusters)
        return cls(
            encoding, predictor, settings.expenses, min(float(layers["multiple"].min()), 1.0)
        )

    def quotes(self, layers: pd.DataFrame) -> tuple[Floats, Flags]:
        """The quotes, and which of them were raised to the floor."""
        betas = self.predictor.predict(self.encoding.features(layers), self.encoding)
        quotes = quote_of(layers, betas, self.expenses)
        floor = self.least_multiple * pure_premium(layers)
        return np.maximum(quotes, floor), quotes < floor * (1 - 1e-9)


def usable(quotes: Quotes, settings: Cleaning) -> tuple[pd.DataFrame, tuple[Said, ...]]:
    """The layers without a flag, and notes on the whole."""
    layers = implied(quotes, settings)
    kept = layers[layers["flag"] == ""].reset_index(drop=True)
    if kept.empty:
        raise InputError(f"every layer is left out, the first for: {layers['flag'][0]}", "quotes")
    left = len(layers) - len(kept)
    note = [f"{counted(left, 'layer')} left out: see RE_BETA"] if left else []
    return kept, (*quotes.notes, *note)


def methods_for(layers: pd.DataFrame) -> tuple[str, ...]:
    return METHODS if layers.groupby(IDENTITY).ngroups >= FEWEST_LAYERS else METHODS[:1]


def splits(layers: pd.DataFrame, settings: Learning, by: str) -> Iterator[tuple[Flags, Flags]]:
    """The rows to fit on and to test. By year, the last is tested on those before it."""
    fold, last = folds(layers, settings.folds, settings.seed), np.ones(len(layers), bool)
    if by == "year":
        years = pd.to_numeric(layers["year"]).to_numpy(float)
        last = years == np.nanmax(years)
    for number in range(settings.folds):
        train, test = (fold != number) & (~last | (by == "layer")), (fold == number) & last
        if train.any() and test.any():
            yield train, test


def held_out(layers: pd.DataFrame, method: str, settings: Learning, by: str = "layer") -> Floats:
    """Each layer's quote from a fit without it. NaN where it was not tested."""
    predicted = np.full(len(layers), np.nan)
    for train, test in splits(layers, settings, by):
        predicted[test] = Quoter.fit(layers[train], method, settings).quotes(layers[test])[0]
    return predicted


def compare(quotes: Quotes, settings: Learning) -> pd.DataFrame:
    """A row for each split and method, the best first."""
    (layers, notes), rows = usable(quotes, settings), []
    years = pd.to_numeric(layers["year"])
    for by in ("layer", "year")[: 1 + (years.nunique() > 1)]:
        methods = methods_for(layers[years != years.max()] if by == "year" else layers)
        few = (
            "" if methods == METHODS else f"the other methods need {FEWEST_LAYERS} layers to fit on"
        )
        found = []
        for method in methods:
            predicted = held_out(layers, method, settings, by)
            if (tested := ~np.isnan(predicted)).any():
                scores = errors(predicted[tested], layers["quote"].to_numpy(float)[tested])
                found.append((scores[settings.measure], method, scores, int(tested.sum())))
        rows += [
            {
                "method": method,
                "split": by,
                **scores,
                "layers": count,
                "warning": joined(*notes, few),
            }
            for _, method, scores, count in sorted(found, key=lambda each: each[0])
        ]
    if not rows:
        raise InputError("one layer is too few to compare methods on", "quotes")
    return pd.DataFrame(rows)
