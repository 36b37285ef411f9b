"""Writes docs/functions.md from the declarations: `python -m tests.reference`."""

import dataclasses
import typing

from pyfuncs.cells.columns import Layout
from pyfuncs.cells.context import Reading
from pyfuncs.udfs.calls import HANDLE_KINDS
from pyfuncs.udfs.declaration import declarations
from pyfuncs.udfs.tables import (
    catastrophe,
    claims,
    exposure,
    generators,
    history,
    layers,
    lines,
    points,
    quotes,
    simulations,
)
from tests.conftest import ROOT

PAGE = ROOT / "docs" / "functions.md"
LAYOUTS = {
    each.name: each
    for module in (
        layers,
        generators,
        claims,
        history,
        exposure,
        catastrophe,
        points,
        quotes,
        simulations,
        lines,
    )
    for name, each in vars(module).items()
    if isinstance(each, Layout) and not name.startswith("_")
}.values()


def grid(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def codes(names):
    return ", ".join(f"`{name}`" for name in names)


def function(declared):
    names = (f"[{each.name}]" if each.optional else each.name for each in declared.arguments)
    yield f"### {declared.name}"
    yield f"`={declared.name}({', '.join(names)})`"
    yield "\n".join(filter(None, (declared.summary, declared.details)))
    yield grid(["Argument", "Meaning"], ([f"`{a.name}`", a.meaning] for a in declared.arguments))
    if declared.settings and (fields := dataclasses.fields(declared.settings)):
        yield f"Settings: {codes(field.name for field in fields)}."
    if declared.returns in HANDLE_KINDS:
        yield f"Gives a `{HANDLE_KINDS[declared.returns]}:` handle."
    elif (row := typing.get_args(declared.returns)) and dataclasses.is_dataclass(row[0]):
        yield f"Columns: {codes(field.name for field in dataclasses.fields(row[0]))}."


def table(layout):
    yield f"### {layout.name}"
    rows = (
        [
            f"`{column.name}`" + " (required)" * column.required,
            column.meaning,
            ", ".join(filter(None, (column.synonyms, column.fallbacks))),
        ]
        for column in layout.columns
    )
    yield grid(["Column", "Meaning", "Also read as"], rows)


def settings():
    kinds = [*(each.settings for each in declarations() if each.settings), Reading]
    fields = {
        field.name: field for kind in kinds for field in dataclasses.fields(kind) if field.metadata
    }
    rows = (
        [
            f"`{name}`",
            "" if field.default in (None, (), "") else str(field.default),
            field.metadata["meaning"],
        ]
        for name, field in sorted(fields.items())
    )
    return grid(["Name", "Default", "Meaning"], rows)


def page():
    parts = [
        "# Function reference",
        "Generated from the declarations by `python -m tests.reference`. `[x]` is optional.\n"
        "[Inputs and results](inputs.md) has the rules that all functions share.",
        "## Functions",
        *(part for declared in declarations() for part in function(declared)),
        "## Tables",
        *(part for layout in LAYOUTS for part in table(layout)),
        "## Settings",
        settings(),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
