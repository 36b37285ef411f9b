"""Numbers typed or stored as text."""

import math
import re
from collections.abc import Iterable

from pyfuncs.errors import InputError, show

CURRENCY = (
    r"(?:[$€£¥]|euros?|eur|usd|gbp|chf|dkk|nok|sek|jpy|cny|cad|aud|nzd|zar|inr|brl|pln|kr\.?)"
)
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?{CURRENCY}? ?(?P<late_sign>-?)"
    r"(?P<digits>[\d.,](?:[\d.,' ]*[\d.,])?)(?P<power>e[-+]?\d{1,4000})?"
    rf" ?(?P<unit>%|k|mm?|mn|mio|millions?|bn|md)? ?{CURRENCY}?",
    re.ASCII,
)
_DIGITS = {
    ".": re.compile(r"(?:[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*|\d*)(?:\.\d*)?"),
    ",": re.compile(r"(?:[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*|\d*)(?:,\d*)?"),
}
_POWERS = {None: 0, "%": -2, "k": 3, "bn": 9, "md": 9}
_POWERS |= dict.fromkeys(("m", "mm", "mn", "mio", "million", "millions"), 6)
_LOOKALIKES = str.maketrans(
    {"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2019": "'", "\u2212": "-"}
)


def readings(text: str) -> dict[str, float]:
    """The number that text means under each decimal mark that can read it.

    >>> readings("1 234,5"), readings("(2.5m)"), readings("1,234")
    ({',': 1234.5}, {'.': -2500000.0}, {'.': 1234.0, ',': 1.234})
    """
    text = text.translate(_LOOKALIKES).strip().casefold()
    bracketed = text.startswith("(") and text.endswith(")")
    match = _NUMBER.fullmatch(text[1:-1].strip() if bracketed else text)
    if not match or not any(map(str.isdigit, match["digits"])):
        return {}
    minuses = bracketed + (match["sign"] == "-") + (match["late_sign"] == "-")
    power = int((match["power"] or "e0")[1:]) + _POWERS[match["unit"]]
    found = {}
    for mark, pattern in _DIGITS.items():
        if minuses < 2 and pattern.fullmatch(match["digits"]):
            digits = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".")
            if math.isfinite(number := float(f"{'-' * minuses}{digits}e{power}")):
                found[mark] = number
    return found


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark shown by the first text that only one mark can read."""
    for text in texts:
        if ("," in text or "." in text) and len(found := readings(text)) == 1:
            return next(iter(found))
    return None


def parse_number(text: str, mark: str | None = None) -> float:
    """Read a number. Where the decimal mark is unknown and matters, refuse."""
    found = readings(text)
    if not found:
        raise InputError(f"{show(text)} is not a number")
    if mark is None and len(set(found.values())) > 1:
        raise InputError(
            f"{show(text)} could be {found['.']:.12g} or {found[',']:.12g}. "
            "Write it without separators, or give the setting decimal: point or comma"
        )
    if mark and mark not in found:
        raise InputError(f"{show(text)} is not a number where the decimal mark is {mark!r}")
    return found[mark] if mark else next(iter(found.values()))


def currency(text: str) -> str | None:
    """The currency that a number is written in, if it says."""
    found = re.search(CURRENCY, text.casefold())
    return found and {"€": "eur", "£": "gbp", "$": "usd"}.get(found[0], found[0][:3])
