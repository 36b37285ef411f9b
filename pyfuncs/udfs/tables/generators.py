"""The generators table, and the arguments that take a handle in its place."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Annotated

from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import (
    listed,
    to_flag,
    to_limit,
    to_money,
    to_text,
    to_word,
)
from pyfuncs.cells.values import HANDLE, Grid
from pyfuncs.errors import InputError, require, require_positive, show, suggest
from pyfuncs.losses.frequency import Frequency
from pyfuncs.losses.laws import Law
from pyfuncs.losses.model import Generator, LossModel, Source
from pyfuncs.losses.schedule import Pattern
from pyfuncs.losses.severity import FAMILIES, Severity
from pyfuncs.losses.years import YearLossTable
from pyfuncs.udfs.arguments import behind, handle_in

MOST_ALAE = 3
"""A larger ratio is a percentage, or an amount of money."""

GENERATORS = Layout(
    "generators",
    (
        Column(
            "generator",
            "Its name, which also keys its random draws.",
            to_text,
            "name, générateur, nom",
        ),
        Column("frequency", "Mean number of claims a year.", synonyms="fréquence"),
        Column(
            "frequency_variance",
            "Blank: Poisson. Above the mean: negative binomial. Below: binomial.",
        ),
        Column(
            "severity",
            f"The law: {', '.join(FAMILIES)}; or a law's handle.",
            to_text,
            "law, distribution, loi, sévérité",
            required=True,
        ),
        Column("threshold", "Where claims start. Blank: 0.", to_money, "seuil"),
        Column("shape", "For every law but lognormal and exponential.", synonyms="forme"),
        Column("scale", "For every law but lognormal and pareto.", to_money, "échelle"),
        Column("mu", "For lognormal: the mean of the logarithm of the excess."),
        Column("sigma", "For lognormal: its standard deviation."),
        Column("cap", "The largest claim, before `fx` and inflation.", to_limit, "plafond"),
        Column("fx", "Multiplies each claim.", synonyms="exchange rate, taux de change"),
        Column(
            "pattern",
            "The name of its payment pattern. Blank: all in the first year.",
            to_text,
            "cadence",
        ),
        Column("inflation", "Yearly, from inception to each payment."),
        Column(
            "inflated",
            "TRUE says that the law is of claims as finally paid, as a fit to past claims is. "
            "Inflation then shapes the payments and the index, and adds nothing to a claim.",
            to_flag,
        ),
        Column("alae", "Allocated expenses on top of each claim, as a ratio to it, such as 0.1."),
        Column("peril", "Blank: the generator's name.", to_text),
        Column("sum_insured", "Of the risks that its claims fall on, for a surplus.", to_money),
        Column(
            "attritional", "TRUE makes the law a yearly loss ratio, with no frequency.", to_flag
        ),
        Column("subject_premium", "The premium that this loss ratio applies to.", to_money),
    ),
    strict=True,
    passed_over="count, anderson_darling, ks, aic, quantile_99, quantile_999",
)


@dataclass(frozen=True)
class GeneratorRow:
    """A generator waiting for its pattern."""

    generator: Generator
    pattern: str
    inflation: float
    inflated: bool


def _severity(text: str, context: Context, terms: dict[str, float]) -> Severity:
    if not HANDLE.fullmatch(text):
        return Severity.named(to_word(text), **terms)
    for name in terms.keys() - {"cap", "fx"}:
        raise InputError("must be blank, since the law's handle says it all", name)
    return Severity(
        behind(text, context, Law),
        terms.get("threshold", 0),
        terms.get("cap", float("inf")),
        terms.get("fx", 1.0),
        text,
    )


def read_generator_rows(grid: Grid, context: Context) -> tuple[GeneratorRow, ...]:
    table = read_table(grid, GENERATORS, context)
    unnamed = count(1)

    def build(
        *,
        severity: str,
        generator: str = "",
        frequency: float | None = None,
        frequency_variance: float | None = None,
        pattern: str = "",
        inflation: float = 0.0,
        inflated: bool = False,
        peril: str = "",
        sum_insured: float | None = None,
        alae: float = 0.0,
        attritional: bool = False,
        subject_premium: float | None = None,
        **terms: float,
    ) -> GeneratorRow:
        law = _severity(severity, context, terms)
        if attritional != (subject_premium is not None):
            raise InputError("goes with attritional TRUE", "subject_premium")
        if attritional != (frequency is None) or (attritional and frequency_variance is not None):
            raise InputError(
                "must be blank for attritional losses" if attritional else "is blank", "frequency"
            )
        if subject_premium is not None:
            require_positive("subject_premium", subject_premium)
            law = replace(law, fx=law.fx * subject_premium)
        if sum_insured is not None:
            require_positive("sum_insured", sum_insured)
        require(0 <= alae <= MOST_ALAE, "alae", alae, f"a ratio from 0 to {MOST_ALAE}, such as 0.1")
        Pattern().inflated(inflation)
        source = Source(
            generator or f"generator {next(unnamed)}",
            peril,
            attritional,
            sum_insured and sum_insured * law.fx,
            alae=alae,
        )
        counts = Frequency(1, 0) if frequency is None else Frequency(frequency, frequency_variance)
        return GeneratorRow(Generator(source, counts, law), pattern, inflation, inflated)

    rows = tuple(table.build(build))
    with table.blaming():
        LossModel(tuple(row.generator for row in rows))
    return rows


def model_of(rows: Sequence[GeneratorRow], patterns: Sequence[Pattern] = ()) -> LossModel:
    known = {"": Pattern(), **{each.name.casefold(): each for each in patterns}}
    generators = []
    for row in rows:
        if (pattern := known.get(row.pattern.casefold())) is None:
            advice = (
                suggest(row.pattern, known)
                if patterns
                else " Give them to RE_MODEL, or fill their sheet."
            )
            raise InputError(
                f"{show(row.generator.name)} has the pattern {show(row.pattern)}, "
                f"which is not among the patterns.{advice}"
            )
        generator = row.generator
        if row.pattern or row.inflation:
            generator = generator.paid_by(pattern, row.inflation, inflated=row.inflated)
        generators.append(generator)
    return LossModel(tuple(generators))


def _model(grid: Grid, context: Context, *others: type) -> object:
    if handle := handle_in(grid):
        return behind(handle, context, LossModel, *others)
    return model_of(read_generator_rows(grid, context))


Generators = Annotated[tuple[GeneratorRow, ...], read_generator_rows]
Model = Annotated[LossModel, _model]
ModelOrYears = Annotated[
    LossModel | YearLossTable, lambda grid, context: _model(grid, context, YearLossTable)
]
ModelsOrYears = Annotated[
    list[LossModel | YearLossTable],
    lambda grid, context: [
        behind(each, context, LossModel, YearLossTable)
        for each in listed(grid, to_text, headed=False)
    ],
]
