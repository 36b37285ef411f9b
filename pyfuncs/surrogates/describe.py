"""A surrogate as tables that a person can read."""

import numpy as np
import pandas as pd

from pyfuncs.summaries import summary_table
from pyfuncs.surrogates.kriging import Kriging
from pyfuncs.surrogates.regressions import Polynomial
from pyfuncs.surrogates.surrogate import Surrogate, validate


def summary(surrogate: Surrogate) -> pd.DataFrame:
    model, scaling = surrogate.model, surrogate.scaling
    items: dict[str, object] = {
        "kind": f"{surrogate.method} surrogate",
        "points": len(surrogate.x),
        "inputs": ", ".join(surrogate.inputs),
        "leave_one_out_q2": validate(surrogate, None, None).q2,
    }
    if isinstance(model, Kriging):
        level = model.solution.coefficients[:1].sum()
        items |= {
            "kernel": model.kernel.name,
            "kernel_form": model.kernel.form,
            "trend": model.trend,
            "trend_level": scaling.centre + scaling.spread * float(level),
            "variance": scaling.spread**2 * model.variance,
            "noise_variance": scaling.spread**2 * (model.nugget + float(model.data.noise.mean())),
        }
    elif isinstance(model, Polynomial):
        items |= {"degree": model.degree, "terms": int(np.count_nonzero(model.coefficients))}
    return summary_table(items, list(surrogate.notes))


def inputs(surrogate: Surrogate) -> pd.DataFrame:
    """Each input's domain; and for kriging its range, in widths of the domain as bent."""
    scaling = surrogate.scaling
    ranges = np.full(len(surrogate.inputs), np.nan)
    if isinstance(surrogate.model, Kriging):
        ranges[scaling.free] = surrogate.model.kernel.ranges
    columns = {
        "term": surrogate.inputs,
        "min": scaling.low,
        "max": scaling.high,
        "bend": scaling.bends,
    }
    return pd.DataFrame({**columns, "range": ranges, "warning": ""})


def points(surrogate: Surrogate) -> pd.DataFrame:
    """What was fitted, with each point's prediction from the others."""
    table = pd.DataFrame(surrogate.x, columns=list(surrogate.inputs))
    mean, sd = surrogate.leave_one_out()
    added = {
        "value": surrogate.outputs.mean,
        "noise_sd": np.sqrt(surrogate.outputs.noise),
        "leave_one_out": mean,
        "leave_one_out_sd": sd,
    }
    if isinstance(surrogate.model, Kriging):
        held = surrogate.model.leave_one_out(refit_trend=False)[0]
        added["leave_one_out_fixed_trend"] = (
            surrogate.scaling.centre + surrogate.scaling.spread * held
        )
    return pd.concat([table, pd.DataFrame(added).assign(warning="")], axis=1)


def sensitivities(surrogate: Surrogate) -> pd.DataFrame:
    """The output's change for one unit of each input: by the trend, and at the domain's middle."""
    scaling, model = surrogate.scaling, surrogate.model
    free, widths = scaling.free, scaling.high - scaling.low
    middle = (scaling.low + scaling.high) / 2
    if surrogate.time is not None:
        middle[-1] = surrogate.time
    steps = np.diag(0.01 * widths)[free]
    local, trend, error = np.full((3, len(free)), np.nan)
    local[free] = (surrogate.predict(middle + steps)[0] - surrogate.predict(middle - steps)[0]) / (
        0.02 * widths[free]
    )
    warning = "only a universal trend has coefficients"
    if isinstance(model, Kriging) and model.trend == "universal":
        per_unit = scaling.spread / widths[free]  # across the whole domain, where an input is bent
        trend[free] = model.solution.coefficients[1:] * per_unit
        error[free] = (
            np.sqrt(model.variance * (model.solution.trend_root**2).sum(axis=1))[1:] * per_unit
        )
        warning = ""
    return pd.DataFrame(
        {
            "term": surrogate.inputs,
            "sensitivity": trend,
            "std_error": error,
            "local_slope": local,
            "warning": warning,
        }
    )
