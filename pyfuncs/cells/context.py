"""What one call of a worksheet function knows while it reads its arguments."""

from dataclasses import dataclass, field
from pathlib import Path

from pyfuncs.errors import InputError, require_one_of, show
from pyfuncs.settings import Text, setting

_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Reading:
    """Settings for input that cannot speak for itself. Every function with settings takes them."""

    amount_column: Text | None = setting(None, "The header of the claims' amounts.")
    decimal: str | None = setting(None, "Decimal mark of numbers held as text: `point` or `comma`.")
    date_order: str | None = setting(None, "Order of dates held as text: `dmy` or `mdy`.")
    percentages: str | None = setting(
        None, "Under a header in %, whether 2 is 2% (`points`) or 200% (`fractions`)."
    )
    negative_claims: str = setting("refuse", "`refuse` them, or `omit` them with a warning.")
    sheet: Text | None = setting(
        None, "The sheet to read in every xlsx file. For one, write `pack.xlsx!Claims`."
    )
    encoding: Text | None = setting(None, "The encoding of a CSV file, such as `cp1250`.")
    summary_id: int | None = setting(None, "The SummaryId to read in an Oasis table.")
    sample_type: int | None = setting(None, "The SampleType to read there: 1 or 2.")
    event_rate: float | None = setting(None, "The rate of each event that has none.")
    peril: Text = setting("catastrophe", "The peril of events that name none.")

    def __post_init__(self) -> None:
        require_one_of("decimal", self.decimal or "point", _MARKS)
        require_one_of("date_order", self.date_order or "dmy", ("dmy", "mdy"))
        require_one_of("percentages", self.percentages or "points", ("points", "fractions"))
        require_one_of("negative_claims", self.negative_claims, ("refuse", "omit"))
        try:
            "".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f"{show(self.encoding)} is not an encoding", "encoding") from None

    @property
    def mark(self) -> str | None:
        return _MARKS.get(self.decimal or "")


@dataclass
class Context:
    folder: Path | None
    """Where relative paths start. None for a workbook that has no folder."""
    reading: Reading = Reading()
    files: dict[str, str] = field(default_factory=dict)
    """The digest of each file read, by path."""
    handles: dict[int, str] = field(default_factory=dict)
    """The handle that stands for a large object in a hash, by the object's id."""
    depth: int = 0
    """How many handles are being rebuilt, one inside another."""
    argument: str = ""
    """The one being read."""
    notes: list[tuple[str, str]] = field(default_factory=list)
    """What a reader left out or doubts, by argument. The result's warnings must show each."""

    currency: tuple[str, str] | None = None
    """The first that a table stated, and its argument."""

    def meet_currency(self, stated: str | None) -> None:
        if stated and self.currency and stated != self.currency[0]:
            other, argument = self.currency
            raise InputError(
                f"is in {stated.upper()}, and {argument} in {other.upper()}. Convert one"
            )
        if stated and not self.currency:
            self.currency = (stated, self.argument)

    def note(self, *notes: str) -> None:
        self.notes += [(self.argument, each) for each in notes]
