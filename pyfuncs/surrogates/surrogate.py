"""A fitted surrogate in the user's own units: its predictions, and how good they are."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pyfuncs.arrays import Flags, Floats, quotient
from pyfuncs.errors import InputError, listing, show, suggest
from pyfuncs.findings import Findings, Said, joined
from pyfuncs.surrogates.kriging import Data, Kriging
from pyfuncs.surrogates.regressions import Polynomial, Spline

TIME = "time"
Z_95 = 1.959963984540054


@dataclass(frozen=True, eq=False)
class Points:
    """A table of inputs: a row a point."""

    names: tuple[str, ...]
    values: Floats

    def columns(self, names: tuple[str, ...], argument: str = "x") -> Floats:
        own = [name.casefold() for name in self.names]
        for name in names:
            if name.casefold() not in own:
                raise InputError(
                    f"there is no column {show(name)}.{suggest(name, self.names)}", argument
                )
        return self.values[:, [own.index(name.casefold()) for name in names]]

    def __contains__(self, name: str) -> bool:
        return name.casefold() in map(str.casefold, self.names)

    def unused(self, inputs: tuple[str, ...]) -> str:
        """A finding on the columns that are neither inputs nor part of a scenario."""
        known = {name.casefold() for name in (*inputs, TIME, "assets", "discount")}
        left = [show(name) for name in self.names if name.casefold() not in known]
        return (
            f"the model has no input {listing(left)}, so that is not used. Map it or ignore it "
            "with the setting columns"
        ) * bool(left)

    def with_column(self, name: str, value: float) -> "Points":
        return Points(
            (*self.names, name), np.column_stack([self.values, np.full(len(self.values), value)])
        )


class Outputs(NamedTuple):
    """The mean of each point's replications, and the variance of that mean."""

    mean: Floats
    noise: Floats

    @classmethod
    def of(cls, replications: Floats) -> "Outputs":
        """NaN is a replication not run. A point with only one takes the others' variance."""
        counts = (~np.isnan(replications)).sum(axis=1)
        mean = np.nansum(replications, axis=1) / counts
        squares = np.nansum((replications - mean[:, None]) ** 2, axis=1)
        squares[squares < (1e-10 * mean) ** 2] = 0  # rounding, not noise
        pooled = squares.sum() / max((counts - 1).sum(), 1)
        return cls(mean, quotient(squares, counts - 1.0, pooled) / counts)


@dataclass(frozen=True, eq=False)
class Scaling:
    """Inputs to the unit cube, on a logarithmic scale as far as they are bent; outputs to sd 1."""

    low: Floats
    high: Floats
    bends: Floats
    centre: float
    spread: float

    @property
    def free(self) -> Flags:
        return self.high > self.low

    def unit(self, x: Floats) -> Floats:
        free = self.free
        shares = (x[:, free] - self.low[free]) / (self.high - self.low)[free]
        for column, bend in zip(shares.T, self.bends[free], strict=True):
            if bend:  # straight below the domain, where a logarithm would soon end
                column[:] = np.where(
                    column < 0, bend * column, np.log1p(bend * column.clip(0))
                ) / math.log1p(bend)
        return np.asarray(shares)

    def data(self, x: Floats, outputs: Outputs) -> Data:
        unit = self.spread or math.inf
        return Data(self.unit(x), (outputs.mean - self.centre) / unit, outputs.noise / unit**2)

    def shares(self, unit: Floats) -> Floats:
        """The share of each free input's range that points of the unit cube stand for."""
        bends = self.bends[self.free]
        return np.where(
            bends > 0, np.expm1(unit * np.log1p(bends)) / np.maximum(bends, 1e-300), unit
        )


@dataclass(frozen=True, eq=False)
class Surrogate:
    inputs: tuple[str, ...]
    x: Floats
    outputs: Outputs
    scaling: Scaling
    method: str
    model: Kriging | Polynomial | Spline
    notes: tuple[Said, ...] = ()
    time: float | None = None
    """Once it has been carried forward: the date that predictions are for, unless they say."""
    strict: bool = False
    """Of a treaty: any other column might be a term that it would have to ignore."""

    @property
    def nbytes(self) -> int:
        return (
            4096
            + 4 * self.x.nbytes
            + (16 * len(self.x) ** 2 if isinstance(self.model, Kriging) else 0)
        )

    def locate(self, points: Points, argument: str = "x") -> Floats:
        """The points' values of this surrogate's inputs. One that never varied may be left out."""
        for name in points.names if self.strict else ():
            if name not in Points(self.inputs, self.x):
                raise InputError(
                    f"this surface varies only {', '.join(self.inputs)}, so it cannot apply "
                    f"{show(name)}. Leave that column out",
                    argument,
                )
        usual = {
            name: low
            for name, low, free in zip(
                self.inputs, self.scaling.low, self.scaling.free, strict=True
            )
            if not free
        }
        for name, value in (usual | ({} if self.time is None else {TIME: self.time})).items():
            points = points if name in points else points.with_column(name, value)
        return points.columns(self.inputs, argument)

    def predict(self, x: Floats) -> tuple[Floats, Floats]:
        return self._unscaled(*self.model.predict(self.scaling.unit(x)))

    def leave_one_out(self) -> tuple[Floats, Floats]:
        return self._unscaled(*self.model.leave_one_out())

    def _unscaled(self, mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
        return self.scaling.centre + self.scaling.spread * mean, self.scaling.spread * sd

    def outside(self, x: Floats) -> Flags:
        low, high = self.scaling.low, self.scaling.high
        slack = 1e-9 * np.maximum(np.abs(low), np.abs(high))
        return np.asarray(((x < low - slack) | (x > high + slack)).any(axis=1))


def predictions(surrogate: Surrogate, points: Points) -> pd.DataFrame:
    x = surrogate.locate(points)
    (mean, sd), outside = surrogate.predict(x), surrogate.outside(x)
    unused = points.unused(surrogate.inputs)
    beyond = joined("beyond the fitted domain: this is extrapolation", unused)
    warnings = np.array([joined(unused), beyond], object)
    return pd.DataFrame(
        {
            "mean": mean,
            "sd": sd,
            "outside": outside,
            "warning": pd.Series(warnings[outside.astype(int)], dtype=object),
        }
    )


@dataclass(frozen=True)
class Score:
    q2: float
    rmse: float
    mae: float
    mre: float
    coverage: float
    points: int
    warning: Findings

    @classmethod
    def of(cls, mean: Floats, sd: Floats, truth: Floats, *notes: Said) -> "Score":
        """Coverage is the share of true values within the 95% interval."""
        errors, spread = np.abs(mean - truth), float(truth.var())
        squares = float((errors**2).mean())
        inside = errors <= Z_95 * sd + 1e-9 * np.abs(truth).max()
        return cls(
            q2=1 - squares / spread if np.ptp(truth) else math.nan,
            rmse=math.sqrt(squares),
            mae=float(errors.mean()),
            mre=float((errors / np.abs(truth)).mean()) if truth.all() else math.nan,
            coverage=math.nan if np.isnan(sd).any() else float(inside.mean()),
            points=len(truth),
            warning=joined(
                *notes, "" if np.ptp(truth) else "the values are all equal, so there is no q2"
            ),
        )


def validate(surrogate: Surrogate, points: Points | None, replications: Floats | None) -> Score:
    """On other points, or else by leave-one-out."""
    if points is None and replications is None:
        chosen = surrogate.method in ("stepwise", "lasso")
        note = "its terms were chosen on all the points, which flatters it" if chosen else ""
        return Score.of(*surrogate.leave_one_out(), surrogate.outputs.mean, note, *surrogate.notes)
    if points is None or replications is None:
        raise InputError("give both x and y, or neither")
    x, truth = surrogate.locate(points), outputs_at(points, replications)
    (mean, sd), beyond = surrogate.predict(x), int(surrogate.outside(x).sum())
    noise = truth.noise + getattr(surrogate.model, "nugget", 0) * surrogate.scaling.spread**2
    return Score.of(
        mean,
        np.sqrt(sd**2 + noise),
        truth.mean,
        f"{beyond:,} of the points lie beyond the fitted domain" if beyond else "",
        points.unused(surrogate.inputs),
    )


def outputs_at(points: Points, replications: Floats) -> Outputs:
    if len(replications) != len(points.values):
        raise InputError(
            f"has {len(replications):,} rows of values, and x has {len(points.values):,}", "y"
        )
    return Outputs.of(replications)
