"""A surrogate as plain numbers and text, and back. Nothing is refitted, and nothing is pickled."""

from typing import Any

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import require_one_of
from pyfuncs.findings import Finding, as_texts
from pyfuncs.surrogates.fitting import METHODS, MOST_POINTS
from pyfuncs.surrogates.kernels import FORMS, KERNELS, Kernel
from pyfuncs.surrogates.kriging import TRENDS, Kriging
from pyfuncs.surrogates.regressions import Polynomial, Spline
from pyfuncs.surrogates.surrogate import Outputs, Scaling, Surrogate

VERSION = 1


def to_plain(surrogate: Surrogate) -> dict[str, Any]:
    model, scaling = surrogate.model, surrogate.scaling
    plain = {
        "method": surrogate.method,
        "inputs": surrogate.inputs,
        "x": surrogate.x,
        "y": surrogate.outputs.mean,
        "noise": surrogate.outputs.noise,
        "notes": as_texts(surrogate.notes),
        "time": surrogate.time,
        "strict": surrogate.strict,
        **vars(scaling),
    }
    if isinstance(model, Kriging):
        kernel = model.kernel
        plain |= {
            "kernel": kernel.name,
            "form": kernel.form,
            "ranges": kernel.ranges,
            "power": kernel.power,
        }
        plain |= {"trend": model.trend, "variance": model.variance, "nugget": model.nugget}
    elif isinstance(model, Polynomial):
        plain |= {
            "degree": model.degree,
            "coefficients": model.coefficients,
            "penalty": model.penalty,
        }
    return {
        name: value.tolist() if isinstance(value, np.ndarray) else value
        for name, value in plain.items()
    }


def from_plain(plain: dict[str, Any]) -> Surrogate:
    """Raises KeyError, TypeError or ValueError on what `to_plain` could not have written."""

    def numbers(name: str, *shape: int, least: float = -np.inf) -> Floats:
        values = np.array(plain[name], float).reshape(shape)
        if not (np.isfinite(values) & (values >= least)).all():
            raise ValueError(name)
        return values

    inputs, count = tuple(map(str, plain["inputs"])), len(plain["y"])
    if not 3 <= count <= MOST_POINTS:
        raise ValueError("y")
    x, outputs = (
        numbers("x", count, len(inputs)),
        Outputs(numbers("y", count), numbers("noise", count, least=0)),
    )
    box = (numbers(name, len(inputs)) for name in ("low", "high"))
    scaling = Scaling(
        next(box),
        next(box),
        numbers("bends", len(inputs), least=0),
        numbers("centre").item(),
        numbers("spread", least=0).item(),
    )
    data, method = scaling.data(x, outputs), plain["method"]
    require_one_of("method", method, METHODS)
    model: Kriging | Polynomial | Spline
    if method == "kriging":
        for name, choices in (("kernel", KERNELS), ("form", FORMS), ("trend", TRENDS)):
            require_one_of(name, plain[name], choices)
        kernel = Kernel(
            plain["kernel"],
            plain["form"],
            numbers("ranges", data.x.shape[1], least=1e-9),
            numbers("power", least=0.1).item(),
        )
        model = Kriging(
            data,
            kernel,
            plain["trend"],
            numbers("variance", least=1e-300).item(),
            numbers("nugget", least=0).item(),
        )
    elif method == "spline":
        model = Spline(data)
    else:
        model = Polynomial(
            data,
            (1, 2, 3).index(plain["degree"]) + 1,
            numbers("coefficients", -1),
            numbers("penalty", least=0).item(),
        )
    time = None if plain["time"] is None else numbers("time").item()
    surrogate = Surrogate(
        inputs,
        x,
        outputs,
        scaling,
        method,
        model,
        tuple(Finding.parse(str(each)) for each in plain["notes"]),
        time,
        bool(plain["strict"]),
    )
    surrogate.predict(x[:1])
    return surrogate
