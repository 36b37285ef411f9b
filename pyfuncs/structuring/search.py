"""The most efficient layer within bounds and limits, from few prices."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from pyfuncs.arrays import Flags, Floats, small_matrices
from pyfuncs.errors import InputError, require_positive, show
from pyfuncs.findings import Findings, joined
from pyfuncs.losses.years import YearLossTable
from pyfuncs.pricing.efficiency import Efficiency, efficiency
from pyfuncs.settings import setting
from pyfuncs.structuring.terms import Budget, Structuring, bent, require_finite, treaty_bounds
from pyfuncs.surrogates.designs import Bounds, unit_design
from pyfuncs.surrogates.fitting import Fitter, fit_outputs
from pyfuncs.surrogates.sequential import expected_improvement, highest
from pyfuncs.surrogates.surrogate import Outputs, Points

_INSIDE = 5e-4
"""The search keeps this far within the bounds, so that its last point, which need not, is new."""
_FITTER = Fitter(
    kernel="matern52",
    kernel_form="radial",
    trend="ordinary",
    input_scale="linear",
    starts=2,
    longest_range=10,
)


@dataclass(frozen=True)
class Limited(Structuring):
    max_premium: float | None = setting(
        None, "The most that may be paid up front, at the placed share."
    )
    max_retained: float | None = setting(
        None, "The highest VaR of the net year that is acceptable."
    )
    round_to: float | None = setting(None, "The terms found are multiples of this.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.round_to is not None:
            require_positive("round_to", self.round_to)
        for name in self.limits:
            require_positive(name, getattr(self, name))

    @property
    def limits(self) -> dict[str, str]:
        """Each limit that is set, and the figure that it bounds."""
        figures = {"max_premium": "premium", "max_retained": "net_var"}
        return {name: figure for name, figure in figures.items() if getattr(self, name) is not None}

    def rounded(self, bounds: Bounds, points: Floats) -> Floats:
        """The nearest market sizes within the bounds. A fixed term stays as it is."""
        if not (size := self.round_to):
            return points
        low, high = np.ceil(bounds.low / size - 1e-9), np.floor(bounds.high / size + 1e-9)
        for name in np.array(bounds.names)[bounds.free & (low > high)].tolist():
            raise InputError(
                f"no multiple of {show(size)} lies within the bounds of {name}", "round_to"
            )
        return np.where(bounds.free, size * np.abs(np.round(points / size).clip(low, high)), points)

    def slack(self, row: Efficiency) -> list[float]:
        """How far within each limit a layer or programme is, as a logarithm."""
        return [
            math.log(1.01 / (max(getattr(row, figure), 0) / getattr(self, name) + 0.01))
            for name, figure in self.limits.items()
        ]


@dataclass(frozen=True)
class Searching(Limited, Budget):
    """Settings for finding the best layer."""


@dataclass(frozen=True)
class Optimum:
    priority: float
    limit: float
    aad: float
    aal: float | None
    predicted: float
    efficiency: float
    evaluations: int
    premium: float
    cost: float
    capital_relief: float
    net_var: float
    on_bound: bool
    warning: Findings


class _Search:
    """The layers priced so far. Points are in the unit cube, on a logarithmic scale."""

    def __init__(self, years: YearLossTable, bounds: Bounds, settings: Searching) -> None:
        self.years, self.bounds, self.settings = years, bounds, settings
        self.scaling = bent(bounds, "log")
        self.unit = np.zeros((0, bounds.dimension))
        self.rows: list[Efficiency] = []
        self.predicted: list[float] = []

    def terms(self, unit: Floats) -> Floats:
        return self.bounds.at(self.scaling.shares(unit))

    def market(self, unit: Floats) -> Floats:
        """The nearest points whose terms are market sizes."""
        return self.scaling.unit(self.settings.rounded(self.bounds, self.terms(unit)))

    def price(self, unit: Floats, predicted: float = math.nan) -> None:
        layers = self.settings.layers(self.bounds, self.terms(unit))
        rows = efficiency(self.years, layers, replace(self.settings, scope="layer"))
        require_finite(
            [row.efficiency for row in rows],
            "the efficiency",
            self.years,
            rows[0].warning,
        )
        self.unit = np.concatenate([self.unit, unit])
        self.rows += rows
        self.predicted += [predicted] * len(rows)

    @property
    def figures(self) -> Floats:
        """A row a layer: its efficiency, then its slack on each limit."""
        return np.array([[row.efficiency, *self.settings.slack(row)] for row in self.rows])

    def best(self, among: Flags | None = None) -> int:
        """The most efficient within the limits, or else the nearest to them."""
        figures = self.figures
        shortfall = -figures[:, 1:].clip(max=0).sum(axis=1)
        shortfall = shortfall if among is None else np.where(among, shortfall, np.inf)
        return int(np.lexsort((-figures[:, 0], shortfall))[0])

    def step(self, radius: float, place: Callable[[Floats], Floats], *, final: bool) -> None:
        """Price the point of greatest expected improvement or, finally, of safest prediction.

        It lies within a radius of the best so far, and the surrogates are of the points near that.
        """
        figures, size = self.figures, self.unit.shape[1]
        leader = self.best()
        centre, top = self.unit[leader], figures[leader, 0]
        gaps = np.abs(self.unit - centre).max(axis=1)
        some = gaps <= max(2 * radius, np.sort(gaps)[: 3 * size + 3][-1])
        # A few very poor layers would otherwise set the scale, and hide the shape of the summit.
        scale = float(np.median(np.abs(figures[some, 0] - top))) or 1.0
        figures[:, 0] = np.arcsinh((figures[:, 0] - top) / scale)
        names, reach = tuple(map(str, range(size))), gaps[some].max()
        box = Bounds.of(names, centre - reach, centre + reach)
        value, *limits = (
            fit_outputs(Points(names, self.unit[some]), Outputs(each, 0 * each), _FITTER, box)
            for each in figures[some].T
        )
        feasible = (figures[leader, 1:] >= 0).all()
        low, high = (centre - radius).clip(0, 1), (centre + radius).clip(0, 1)

        def merit(shares: Floats) -> Floats:
            unit = place(low + shares * (high - low))
            (mean, sd), slacks = value.predict(unit), [each.predict(unit) for each in limits]
            if final:
                shortfall = sum(np.maximum(2.5 * spread - slack, 0) for slack, spread in slacks)
                worth = mean - 2 * sd - 1e3 * shortfall
            else:
                worth = expected_improvement(mean, sd, 0.0) if feasible else np.ones(len(unit))
                for slack, spread in slacks:
                    worth *= special.ndtr(slack / np.maximum(spread, 1e-12))
            apart = np.abs(unit[:, None] - self.unit).max(axis=2).min(axis=1)
            return np.where(apart > (1e-9 if final else radius / 25), worth, -np.inf)

        start = ((centre - low) / (high - low))[None]
        shares = highest(merit, size, self.settings.seed + len(self.rows), start)[None]
        if np.isfinite(merit(shares)).all():  # or else every market size near by has been priced
            point = place(low + shares * (high - low))
            self.price(point, top + scale * math.sinh(value.predict(point)[0].clip(-50, 50).item()))


@small_matrices()
def optimise(years: YearLossTable, bounds: Bounds, settings: Searching) -> Optimum:
    """A spread of layers, then expected improvement: over all the bounds, then near the best."""
    settings.require_beta()
    bounds = treaty_bounds(bounds, settings)
    bounds = Bounds.of(bounds.names, *settings.rounded(bounds, np.array([bounds.low, bounds.high])))
    search, size = _Search(years, bounds, settings), bounds.dimension
    budget = settings.points or (25 if size <= 2 else 40)

    def inside(unit: Floats) -> Floats:
        return unit.clip(_INSIDE, 1 - _INSIDE)

    corners = np.array(list(itertools.product((0.0, 1.0), repeat=size)))[
        : 4 * (size <= 2 and budget >= 16)
    ]
    spread = unit_design(size, max(budget // 3 - len(corners), size + 2), "lhs", settings.seed)
    search.price(inside(np.concatenate([corners, spread])))
    finals, radius = 3 if settings.round_to else 2, 0.3
    for _ in range(len(search.rows), int(0.55 * budget)):
        search.step(1.0, inside, final=False)
    for _ in range(len(search.rows), budget - finals):
        search.step(radius, inside, final=False)
        improved = search.best() == len(search.rows) - 1
        radius = min(1.3 * radius, 0.3) if improved else max(0.7 * radius, 0.02)
    searched = len(search.rows)
    for done in range(min(finals, budget - searched)):
        search.step(0.3 if settings.round_to else radius / 5**done, search.market, final=True)
    return _chosen(search, searched)


def _chosen(search: _Search, searched: int) -> Optimum:
    """A final point, predicted with all that was learnt, unless another is clearly better."""
    settings, bounds, figures = search.settings, search.bounds, search.figures
    sized = np.abs(search.market(search.unit) - search.unit).max(axis=1) < 1e-9
    best, last = search.best(sized), search.best(sized & (np.arange(len(sized)) >= searched))
    close = figures[last, 0] >= figures[best, 0] - 1e-3 * abs(figures[best, 0])
    position = last if last >= searched and close and (figures[last, 1:] >= 0).all() else best
    row = search.rows[position]
    if not sized[position] or (figures[position, 1:] < 0).any():
        nearest = ", ".join(
            f"{figure} {getattr(row, figure):,.6g}" for figure in settings.limits.values()
        )
        raise InputError(
            f"no layer tried within the bounds meets {' and '.join(settings.limits)}. "
            f"The nearest has {nearest}",
            "settings",
        )
    point = settings.rounded(bounds, search.terms(search.unit[[position]]))[0]
    terms = dict(zip(bounds.names, point.tolist(), strict=True))
    unit, size = search.unit[position], 0.999 * (settings.round_to or 0)
    at_low = (unit < 0.01) | (point - bounds.low < size)[bounds.free]
    at_high = (unit > 0.99) | (bounds.high - point < size)[bounds.free]
    at_low &= bounds.low[bounds.free] > 0  # no AAD at all is not a bound that could be widened
    bound = np.array(bounds.names)[bounds.free][at_low | at_high].tolist()
    warning = joined(
        f"{' and '.join(bound)} on a bound: a better layer may lie beyond it" if bound else "",
        "no layer here is worth its cost" if row.efficiency <= 0 else "",
        row.warning,
    )
    return Optimum(
        terms["priority"],
        terms["limit"],
        terms.get("aad", 0.0),
        terms.get("aal"),
        search.predicted[position],
        row.efficiency,
        len(search.rows),
        row.premium,
        row.cost,
        row.capital_relief,
        row.net_var,
        bool(bound),
        warning,
    )
