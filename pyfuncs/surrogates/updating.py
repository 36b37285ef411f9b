"""Carrying a surrogate to a later date."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pyfuncs.arrays import Floats, small_matrices
from pyfuncs.errors import InputError, require
from pyfuncs.findings import note
from pyfuncs.settings import setting
from pyfuncs.surrogates.designs import Bounds
from pyfuncs.surrogates.fitting import BENDS, Fitter, fit_outputs, pooled
from pyfuncs.surrogates.sequential import kriging_of
from pyfuncs.surrogates.surrogate import TIME, Outputs, Points, Surrogate

_PATIENCE = 5
"""Scenarios added with no new low in the error, before it is taken to have stopped falling."""


@dataclass(frozen=True)
class Updating:
    time: float | None = setting(None, "The new scenarios' date. Blank: 1 after the last, from 0.")
    added_points: int | None = setting(
        None, "New scenarios to add. Blank: until the error stops falling."
    )

    def __post_init__(self) -> None:
        require(
            self.added_points is None or self.added_points >= 1,
            "added_points",
            self.added_points,
            "1 or more",
        )


@small_matrices()
def update(old: Surrogate, points: Points, replications: Floats, settings: Updating) -> Surrogate:
    """Add the new scenario that is predicted worst, refit with time as an input, and repeat."""
    model, last = kriging_of(old), old.time or 0.0
    if old.time is None and TIME in Points(old.inputs, old.x):
        raise InputError(f"has an input named {TIME} already", "surrogate")
    stated = set(points.columns((TIME,))[:, 0].tolist()) if TIME in points else set()
    if len(stated := stated | {settings.time} - {None}) > 1:
        raise InputError("the new scenarios and the settings must share one time", "x")
    time = next(iter(stated), last + 1)
    require(time > last, TIME, time, f"after {last:g}")
    before = (
        Points(old.inputs, old.x) if old.time else Points(old.inputs, old.x).with_column(TIME, 0)
    )
    located = Points(
        old.inputs, replace(old, time=None, strict=False).locate(points.with_column(TIME, time))
    )
    distinct, truth, _ = pooled(located, replications)
    new = (distinct if old.time else distinct.with_column(TIME, time)).values
    both = np.concatenate([before.values, new])
    domain = Bounds.of(before.names, both.min(axis=0), both.max(axis=0))
    scale = next(name for name, bend in BENDS.items() if bend == old.scaling.bends.max())
    fitter = Fitter(
        kernel=model.kernel.name,
        kernel_form=model.kernel.form,
        trend="universal",
        input_scale=scale,
        starts=1,
        noisy=bool(model.nugget),
    )
    size = np.maximum(np.abs(truth.mean), 1e-3 * np.abs(truth.mean).max() + 1e-300)

    added: list[int] = []
    errors = np.abs(old.predict(new[:, : len(old.inputs)])[0] - truth.mean) / size
    history: list[float] = []
    while len(added) < min(settings.added_points or len(new), len(new)):
        errors[added] = -1
        added.append(int(errors.argmax()))
        outputs = Outputs(
            *(np.append(a, b[added]) for a, b in zip(old.outputs, truth, strict=True))
        )
        fitted = fit_outputs(
            Points(before.names, np.concatenate([before.values, new[added]])),
            outputs,
            fitter,
            domain,
        )
        errors = np.abs(fitted.predict(new)[0] - truth.mean) / size
        rest = np.delete(errors, added)
        history.append(float(rest.mean()) if len(rest) else math.nan)
        if not settings.added_points and len(history) - 1 - int(np.argmin(history)) >= _PATIENCE:
            break
    left = f", with a mean error of {history[-1]:.2%} on the rest" if len(rest) else ""
    return replace(
        fitted,
        time=time,
        strict=old.strict,
        notes=(
            note(f"{len(added)} of {len(new):,} new scenarios added{left}"),
            points.unused(old.inputs),
        ),
    )
