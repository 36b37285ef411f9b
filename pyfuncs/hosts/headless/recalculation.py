"""Calculate every formula, and store the values in the workbook's own XML."""

import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pyfuncs.cells.values import CellError
from pyfuncs.errors import DATES_1904, InputError, suggest
from pyfuncs.hosts.headless.charts import renew_charts
from pyfuncs.hosts.headless.engine import Engine
from pyfuncs.hosts.headless.formulas import functions_called, plain
from pyfuncs.hosts.headless.package import MAIN, Element, Package
from pyfuncs.hosts.headless.sheets import Area, Place, Worksheet, address
from pyfuncs.udfs.declaration import declarations

_DYNAMIC_ARRAYS = f"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<metadata xmlns="{MAIN[1:-1]}"
 xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"><metadataTypes
 count="1"><metadataType name="XLDAPR" minSupportedVersion="120000" copy="1" pasteAll="1"
 pasteValues="1" merge="1" splitFirst="1" rowColShift="1" clearFormats="1" clearComments="1"
 assign="1" coerce="1" cellMeta="1"/></metadataTypes><futureMetadata name="XLDAPR"
 count="1"><bk><extLst><ext uri="{{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}}"
><xda:dynamicArrayProperties fDynamic="1" fCollapsed="0"/></ext></extLst></bk></futureMetadata
><cellMetadata count="1"><bk><rc t="1" v="0"/></bk></cellMetadata></metadata>""".encode()
"""The part that marks a formula with cm="1" as one that spills."""
_METADATA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheetMetadata+xml"


class Failure(NamedTuple):
    sheet: str
    cell: str
    cause: str

    @property
    def first_hand(self) -> bool:
        """Whether the fault is this formula's own, and not an error handed on by another."""
        return " " in self.cause and "holds the error" not in self.cause

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}: {self.cause}"


class Recalculated(NamedTuple):
    content: bytes
    formulas: int
    failures: list[Failure]
    missing: list[str]
    """The formulas that give #N/A, which is a figure that does not exist and not a failure."""

    @property
    def causes(self) -> list[Failure]:
        """The failures that are a formula's own; or all of them, where none is known to be."""
        return [each for each in self.failures if each.first_hand] or self.failures


def recalculate(content: bytes, folder: Path | None) -> Recalculated:
    """Recalculate an xlsx file. Paths in its cells are relative to `folder`."""
    package = Package(content)
    for properties in package.xml(package.workbook).iter(f"{MAIN}workbookPr"):
        if properties.get("date1904") in ("1", "true"):
            raise InputError(f"it {DATES_1904}")
    engine = Engine(_for_engine(content), folder)
    failures: list[Failure] = []
    formulas, missing = 0, []
    for name, part in package.worksheets().items():
        sheet = Worksheet(package.xml(part))
        found = sheet.formulas()
        _clear_results(sheet, found)
        for place, formula in found:
            area = _store(package, sheet, name, place, formula, engine)
            failures += _failures(name, area, formula, engine)
            if engine.value(name, place) is CellError.NA:
                missing.append(f"{name}!{address(place)}")
        formulas += len(found)
        sheet.tidy()
    package.drop("calcChain")  # Excel rebuilds it, and rejects one that lists a lost formula
    renew_charts(package, engine.value)
    return Recalculated(package.to_bytes(), formulas, failures, missing)


def _spills(sheet: Worksheet, place: Place, formula: Element) -> bool:
    """Whether a result takes the size it needs. Ours always do: a cut table would lose layers."""
    if formula.get("t") == "shared":
        return False
    return "cm" in sheet.cell(place).attrib or bool(functions_called(formula.text or ""))


def _clear_results(sheet: Worksheet, formulas: list[tuple[Place, Element]]) -> None:
    anchors = {place for place, formula in formulas if formula.text or formula.get("t")}
    for place, formula in formulas:
        if formula.get("t") == "array":
            for member in Area.parse(formula.get("ref", address(place))).places():
                sheet.clear(member, formula=member not in anchors)
        elif formula.get("t") != "dataTable":
            sheet.clear(place)
    formulas[:] = [(place, formula) for place, formula in formulas if place in anchors]


def _for_engine(content: bytes) -> bytes:
    """The workbook without old results, which would block new ones, and with plain formulas."""
    package = Package(content)
    for defined in package.xml(package.workbook).iter(f"{MAIN}definedName"):
        defined.text = plain(defined.text or "", defined.get("name", ""))
    for name, part in package.worksheets().items():
        sheet = Worksheet(package.xml(part))
        formulas = sheet.formulas()
        _clear_results(sheet, formulas)
        for place, formula in formulas:
            if formula.get("t") == "dataTable":
                sheet.clear(place, formula=True)
            elif _spills(sheet, place, formula):
                formula.attrib.clear()
                sheet.cell(place).attrib.pop("cm", None)
            formula.text = formula.text and plain(formula.text, f"{name}!{address(place)}")
    return package.to_bytes(zipfile.ZIP_STORED)


def _store(
    package: Package, sheet: Worksheet, name: str, place: Place, formula: Element, engine: Engine
) -> Area:
    """Write one formula's result, and return the cells that it fills."""
    area = Area(place, place)
    if formula.get("t") == "dataTable":
        return area
    if _spills(sheet, place, formula) or not formula.get("t"):
        area = engine.spill(name, place)
        if area.last != place or _spills(sheet, place, formula):
            formula.attrib.update({"t": "array", "ref": str(area)})
            _mark_dynamic(package, sheet.cell(place))
    elif formula.get("t") == "array":
        area = Area.parse(formula.get("ref", address(place)))
    for member in area.places():
        sheet.write(member, engine.value(name, member))
    return area


def _mark_dynamic(package: Package, cell: Element) -> None:
    if "cm" in cell.attrib:
        return
    parts = [part for _, part in package.related(package.workbook, "sheetMetadata")]
    if not parts:
        package.add("metadata.xml", _DYNAMIC_ARRAYS, "sheetMetadata", _METADATA_TYPE)
    if not parts or b"XLDAPR" in package.parts.get(parts[0], b""):
        cell.set("cm", "1")


def _failures(sheet: str, area: Area, formula: Element, engine: Engine) -> Iterator[Failure]:
    """The first error in a formula's result, #N/A aside."""
    if formula.get("t") == "dataTable":
        yield Failure(sheet, address(area.first), "a what-if data table needs Excel")
    complaint = engine.complaint(sheet, area.first)
    for place in area.places():
        error = engine.value(sheet, place)
        if isinstance(error, CellError) and (complaint or error is not CellError.NA):
            cause = complaint or engine.cause(sheet, place)
            known = [each.name for each in declarations()]
            for name in functions_called(formula.text or ""):
                if name not in known:
                    cause = f"there is no function {name}.{suggest(name, known)}"
            yield Failure(sheet, address(place), f"{error} {cause}".strip())
            return
