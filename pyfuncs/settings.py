"""How a settings class declares a field, and the settings that several packages share."""

from dataclasses import dataclass, field
from typing import Annotated, TypeVar

from pyfuncs.errors import require_fraction, require_probability

_Value = TypeVar("_Value")

Text = Annotated[str, "as typed"]
"""A setting kept as it was typed. A plain `str` is a keyword, read in any letter case."""
Rates = tuple[float, ...]
"""Several numbers in one cell."""


def setting(default: _Value, meaning: str) -> _Value:
    """A field of a frozen settings dataclass. `meaning` goes into the function reference."""
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True)
class NoSettings:
    """For a function whose only settings say how to read its input."""


@dataclass(frozen=True, kw_only=True)
class Costing:
    """What sets capital, and what it costs: for a treaty and for a portfolio alike."""

    level: float = setting(0.995, "Level of the VaR that sets capital.")
    tax: float = setting(0.0, "Tax rate, on the cost of cover or on a return.")
    cost_of_capital: float = setting(0.05, "Yearly cost of each unit of capital.")

    def __post_init__(self) -> None:
        require_probability("level", self.level)
        for name in ("tax", "cost_of_capital"):
            require_fraction(name, getattr(self, name))
