"""A risk profile, and the losses that it implies."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyfuncs.errors import InputError, require_not_negative, require_positive, show
from pyfuncs.losses.frequency import Frequency
from pyfuncs.losses.mbbefd import Mbbefd
from pyfuncs.losses.model import Generator, LossModel, Source
from pyfuncs.losses.pieces import Mixture
from pyfuncs.losses.severity import Severity


@dataclass(frozen=True)
class Band:
    """Risks of about one sum insured."""

    sum_insured: float
    premium: float
    loss_ratio: float
    curve: Mbbefd
    peril: str = ""

    def __post_init__(self) -> None:
        require_positive("sum_insured", self.sum_insured)
        require_not_negative("premium", self.premium)
        require_not_negative("loss_ratio", self.loss_ratio)
        if self.loss_ratio > 5:
            raise InputError(
                f"must be a fraction, such as 0.65, not {show(self.loss_ratio)}", "loss_ratio"
            )

    @property
    def claims_a_year(self) -> float:
        return self.premium * self.loss_ratio / (self.sum_insured * self.curve.mean)

    @property
    def severity(self) -> Severity:
        wording = f"mbbefd: b {self.curve.b:.6g}, g {self.curve.g:.6g}"
        return Severity(self.curve, fx=self.sum_insured, wording=wording)


def profile_model(bands: Sequence[Band]) -> LossModel:
    """One Poisson generator a band. Its claims know their sum insured, so a surplus can apply."""
    return LossModel(
        tuple(
            Generator(
                Source(f"band {number}", band.peril, sum_insured=band.sum_insured),
                Frequency(band.claims_a_year),
                band.severity,
            )
            for number, band in enumerate(bands, 1)
        )
    )


def profile_law(bands: Sequence[Band]) -> Mixture:
    """The size of a claim from any band."""
    if not (total := sum(band.claims_a_year for band in bands)):
        raise InputError("no band has any expected loss", "profile")
    return Mixture(tuple(b.severity for b in bands), tuple(b.claims_a_year / total for b in bands))
