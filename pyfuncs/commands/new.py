"""`cession new` and `cession roll`. Neither writes over a file."""

from argparse import Namespace
from pathlib import Path

from pyfuncs.atomic import unused_name, write_atomically
from pyfuncs.errors import InputError
from pyfuncs.workbooks.templates import TEMPLATES, template_path


def new(flags: Namespace) -> int:
    if flags.list or not flags.name:
        print(*(f"{name:<18}{title}" for name, title in TEMPLATES.items()), sep="\n")
        return 0
    template = template_path(flags.name)
    out = _target(flags.out, Path(template.name))
    write_atomically(out, template.read_bytes())
    print(f"Workbook: {out.resolve()}\nIts sample data is synthetic. Start on the sheet Summary.")
    return 0


def roll(flags: Namespace) -> int:
    from pyfuncs.commands.run import save
    from pyfuncs.workbooks.rolling import rolled, rolled_name

    source: Path = flags.workbook
    try:
        result, year = rolled(source.read_bytes(), source.resolve().parent)
    except InputError as error:
        raise InputError(f"cannot roll {source} forward: {error}") from None
    out = _target(flags.out, source.with_name(rolled_name(source.name, year)))
    print(f"Rolled forward to {year}. Renew its data, then clear the cell beside Rolled from.")
    return save(result, out)


def _target(stated: Path | None, usual: Path) -> Path:
    if stated is None:
        return unused_name(usual)
    if stated.suffix.lower() != usual.suffix.lower():
        raise InputError(f"must end in {usual.suffix}", "--out")
    if stated.exists():
        raise InputError(f"{stated} exists, and would be lost", "--out")
    return stated
