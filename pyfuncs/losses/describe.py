"""Models and years as tables that a person can read."""

import math

import numpy as np
import pandas as pd

from pyfuncs.losses.laws import Law
from pyfuncs.losses.ledger import Ledger, largest_events
from pyfuncs.losses.model import Generator, LossModel
from pyfuncs.losses.schedule import Pattern
from pyfuncs.losses.severity import Severity
from pyfuncs.losses.years import Block, Run, YearLossTable
from pyfuncs.summaries import summary_table

MOST_ROWS = 1_000_000
"""A sheet holds little more."""


def _moments(model: LossModel) -> tuple[float, float]:
    """The mean and sd of a year's losses with their expenses, NaN where they do not exist."""
    mean, variance = model.with_alae().layer_moments(0, math.inf)
    alpha = model.tail.alpha
    return mean if alpha > 1 else math.nan, math.sqrt(variance) if alpha > 2 else math.nan


def model_summary(model: LossModel) -> pd.DataFrame:
    mean, sd = _moments(model)
    items: dict[str, object] = {
        "kind": "loss model",
        "generators": len(model.generators),
        "claims_a_year": model.claims_a_year,
        "mean_annual_loss": mean,
        "sd_annual_loss": sd,
    }
    return summary_table(items, model.warnings)


def generators(model: LossModel) -> pd.DataFrame:
    table = pd.DataFrame([_generator(each) for each in model.generators], dtype=object)
    if model.carries_alae():
        table.insert(len(table.columns) - 1, "alae", [each.alae for each in model.sources])
    return table


def _generator(generator: Generator) -> dict[str, object]:
    count, severity = generator.frequency, generator.severity
    mean, sd = _moments(LossModel((generator,)))
    return {
        "generator": generator.name,
        "peril": generator.source.peril,
        "count_law": "attritional" if generator.source.attritional else count.law,
        "frequency": count.mean,
        "frequency_variance": count.variance,
        "severity": severity.wording,
        "threshold": severity.threshold,
        "cap": severity.cap if severity.cap < math.inf else None,
        "fx": severity.fx,
        "mean_annual_loss": mean,
        "sd_annual_loss": sd,
        "warning": count.warning,
    }


def patterns(model: LossModel) -> pd.DataFrame:
    """Each generator's payments, in the money of the day."""
    rows = [
        (source.name, year, share, paid, 100 * index, "")
        for source in model.sources
        for schedule in [source.schedule or Pattern().inflated(0)[0]]
        for year, (share, paid, index) in enumerate(
            zip(np.diff(schedule.paid, prepend=0), schedule.paid, schedule.index, strict=True), 1
        )
    ]
    return pd.DataFrame(
        rows, columns=["generator", "year", "share", "cumulative", "index", "warning"]
    )


def law_summary(law: Law) -> pd.DataFrame:
    mean, square = Severity(law).layer_moments(0, math.inf)
    alpha, chances = law.tail.alpha, np.array([0.5, 0.01, 0.001])
    items: dict[str, object] = {
        "kind": "severity law",
        "mean": mean if alpha > 1 else math.nan,
        "sd": math.sqrt(max(square - mean**2, 0)) if alpha > 2 else math.nan,
        **dict(
            zip(
                ("median", "quantile_99", "quantile_999"),
                law.exceeded(chances).tolist(),
                strict=True,
            )
        ),
    }
    return summary_table(items, [])


def years_summary(table: YearLossTable) -> pd.DataFrame:
    totals, alpha = table.sample(table.totals), table.tail.alpha
    items: dict[str, object] = {
        "kind": "simulated years" if table.seed is not None else "given years",
        "years": table.years,
        "seed": table.seed,
        "claims": table.claims,
        "mean_annual_loss": totals.mean if alpha > 1 else math.nan,
        "sd_annual_loss": totals.sd if alpha > 2 else math.nan,
    }
    return summary_table(items, table.warnings)


def _labels(table: YearLossTable) -> np.ndarray:
    return np.arange(1, table.years + 1) if table.labels is None else table.labels


def _first_rows(rows: pd.DataFrame, total: int) -> pd.DataFrame:
    cut = f"only the first {MOST_ROWS:,} of {total:,} rows are shown" if total > MOST_ROWS else ""
    return rows.head(MOST_ROWS).assign(warning=cut)


def yearly_losses(table: YearLossTable) -> pd.DataFrame:
    columns = {
        "year": _labels(table),
        "claims": table.by_year(Block.counts).astype(int),
        "total": table.totals,
        "largest": largest_events(table),
        **({} if table.weights is None else {"weight": table.weights}),
    }
    return _first_rows(pd.DataFrame(columns), table.years)


def claims(table: YearLossTable) -> pd.DataFrame:
    """The claims in order of occurrence."""
    labels, parts, held = _labels(table), [], 0
    for block in table.blocks:
        ledger = Ledger(block, ordered=True)
        year = labels[block.span][ledger.year]
        source = ledger.column(lambda run, count: run.source.name)
        columns = {"year": year, "generator": source, "amount": ledger.amount}
        if table.carries_alae():
            columns["alae"] = ledger.column(Run.expenses)
        parts.append(pd.DataFrame(columns))
        if (held := held + len(year)) >= MOST_ROWS:
            break
    return _first_rows(pd.concat(parts), table.claims)
