"""Formulas as files store them, made plain for the calculation engine."""

import re
from collections.abc import Mapping

_QUOTED = r"\"(?:[^\"]|\"\")*\"|'(?:[^']|'')*'"
_LINK = r"(?:\[\d+\]|'(?:[^']|'')*'|[\w.]+\.xlam)!"
_TOKEN = re.compile(
    rf"(?<![\w.])(?:{_LINK})?(?:_xludf\.|_xll\.)?(?P<call>RE_\w+)\(|{_QUOTED}"
    r"|(?P<open>[({\[])|(?P<close>[)}\]])|(?P<comma>,)",
    re.IGNORECASE,
)


def functions_called(formula: str) -> list[str]:
    """The RE_ functions in a formula."""
    return [token["call"].upper() for token in _TOKEN.finditer(formula) if token["call"]]


def is_one_call(formula: str | None) -> bool:
    """Whether a formula's result is that of the RE_ call which it starts with.

    >>> is_one_call('=RE_SHOW(A1,")")'), is_one_call("=RE_SHOW(A1)*2")
    (True, False)
    """
    text, depth = (formula or "").removeprefix("=").strip(), 0
    for token in _TOKEN.finditer(text):
        depth += bool(token["call"] or token["open"]) - bool(token["close"])
        if not depth:
            return bool(functions_called(text[: text.find("(") + 1])) and token.end() == len(text)
    return False


def plain(formula: str, caller: str) -> str:
    """Drop links to the add-in, and write a skipped argument as a blank, not to be taken for 0.

    The engine does not say which cell is calling, so each call gains a first argument that does.

    >>> plain("[1]!RE_SIMULATE(A1,,7)", "B2")
    'RE_SIMULATE("B2 0",A1,"",7)'
    """
    quoted = caller.replace('"', '""')
    ours: list[bool] = []
    argument_start = 0

    def rewrite(token: re.Match[str]) -> str:
        nonlocal argument_start
        text = token[0]
        skipped = not formula[argument_start : token.start()].strip()
        if (token["comma"] or token["close"]) and ours[-1:] == [True] and skipped:
            text = f'""{text}'
        if token["call"] or token["open"]:
            ours.append(bool(token["call"]))
        elif token["close"]:
            del ours[-1:]
        if token["call"] or token["comma"]:
            argument_start = token.end()
        return f'{token["call"].upper()}("{quoted} {token.start()}",' if token["call"] else text

    return _TOKEN.sub(rewrite, formula)


def fixed_spills(formula: str, sheet: str, areas: Mapping[tuple[str, str], object]) -> str:
    """Replace each A1# by the area that it filled, where `areas` has it by sheet and cell.

    >>> fixed_spills("SUM(_xlfn.ANCHORARRAY('My sheet'!$A$1))", "", {("My sheet", "A1"): "A1:B5"})
    "SUM('My sheet'!$A$1:$B$5)"
    """

    def fixed(match: re.Match[str]) -> str:
        owner = match[1][:-1].strip("'").replace("''", "'") or sheet
        area = areas.get((owner, match[2].replace("$", "")))
        if not area:
            return match[0]
        column, row = "$" * match[2].startswith("$"), "$" * ("$" in match[2][1:])
        return match[1] + re.sub(r"([A-Z]+)(\d+)", rf"{column}\1{row}\2", str(area))

    return re.sub(
        rf"_xlfn\.ANCHORARRAY\(((?:(?:{_QUOTED}|[\w.]+)!)?)([$A-Z0-9]+)\)", fixed, formula
    )
