"""Putting Cession into a LibreOffice user profile, and taking it out."""

import ast
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from pyfuncs.atomic import write_atomically
from pyfuncs.errors import InputError
from pyfuncs.hosts.diagnosis import Diagnosis, finding, same_interpreter, trial_call
from pyfuncs.shipped import shipped
from pyfuncs.udfs.declaration import Declaration, declarations

_MODULE = "Cession"
_LIBRARY = "{http://openoffice.org/2000/library}"
_SCRIPT = "http://openoffice.org/2000/script"
_INSTALL = "cession install --libreoffice"


def usual_profile() -> Path:
    if sys.platform == "win32":
        settings = Path(os.environ.get("APPDATA", ""), "LibreOffice")
    elif sys.platform == "darwin":
        settings = Path.home() / "Library" / "Application Support" / "LibreOffice"
    else:
        settings = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice")
    return settings / "4" / "user"


class Profile:
    """A `user` folder. Cells can call only the Standard library, so the module goes there."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or usual_profile()
        self._index = self.folder / "basic" / "Standard" / "script.xlb"
        self._module = self._index.with_name(f"{_MODULE}.xba")
        self._script = self.folder / "Scripts" / "python" / "cession.py"

    @property
    def installed(self) -> bool:
        return self._module.exists() or self._script.exists()

    def install(self) -> None:
        if not self._index.exists():
            raise InputError(
                f"there is no LibreOffice profile in {self.folder}. Start LibreOffice once and "
                "close it, or name its user folder with --profile"
            )
        self._script.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._script, _script(sys.executable))
        write_atomically(self._module, _module())
        self._list(present=True)

    def uninstall(self) -> None:
        if self._index.exists():
            self._list(present=False)
        self._module.unlink(missing_ok=True)
        self._script.unlink(missing_ok=True)

    def _list(self, *, present: bool) -> None:
        """Name the module in the library's index, or not. The user's own modules stay."""
        try:
            tree = etree.fromstring(self._index.read_bytes()).getroottree()
        except etree.XMLSyntaxError:
            raise InputError(f"{self._index} is damaged") from None
        library = tree.getroot()
        library[:] = [each for each in library if each.get(f"{_LIBRARY}name") != _MODULE]
        if present:
            etree.SubElement(library, f"{_LIBRARY}element", {f"{_LIBRARY}name": _MODULE})
        write_atomically(self._index, etree.tostring(tree, xml_declaration=True, encoding="UTF-8"))

    def checks(self) -> Iterator[Diagnosis]:
        remedy = f"close LibreOffice, and run `{_INSTALL}`"
        try:
            script, module = self._script.read_bytes(), etree.fromstring(self._module.read_bytes())
            interpreter = ast.literal_eval(re.findall(r"INTERPRETER = (.*)", script.decode())[0])
            listed = f'"{_MODULE}"'.encode() in self._index.read_bytes()
        except (OSError, ValueError, IndexError, SyntaxError):
            yield Diagnosis("Calc", f"Cession is not installed in {self.folder}", remedy)
            return
        current = listed and script == _script(interpreter) and module.text == _basic()
        yield finding(
            "Calc", current, f"{self.folder}{'' if current else ' is out of date'}", remedy
        )
        yield same_interpreter(interpreter, _INSTALL)
        yield trial_call(interpreter)


def _script(interpreter: str) -> bytes:
    source = (shipped("addin") / "calc" / "cession.py").read_text(encoding="utf-8")
    return source.replace('INTERPRETER = ""', f"INTERPRETER = {interpreter!a}").encode()


def _basic() -> str:
    written = (shipped("addin") / "calc" / f"{_MODULE}.bas").read_text(encoding="ascii")
    return "\n".join([written, *map(_wrapper, declarations())])


def _wrapper(declared: Declaration) -> str:
    count = len(declared.arguments)
    lines = [
        f"Function {declared.name}({', '.join(f'Optional given{n}' for n in range(count))})",
        f"    Dim given({count - 1})",
        *(f"    If Not IsMissing(given{n}) Then given({n}) = given{n}" for n in range(count)),
        f'    {declared.name} = CessionAnswer("{declared.name}", given)',
        "End Function\n",
    ]
    return "\n".join(lines)


def _module() -> bytes:
    terms = {f"{{{_SCRIPT}}}name": _MODULE, f"{{{_SCRIPT}}}language": "StarBasic"}
    module = etree.Element(f"{{{_SCRIPT}}}module", terms, nsmap={"script": _SCRIPT})
    module.text = _basic()
    return etree.tostring(module, xml_declaration=True, encoding="UTF-8")
