"""The add-in's own VBA, run in pyOpenVBA's interpreter and joined to xlwings' real server.

The interpreter lacks a few members of Excel. They are redirected, by name, to a recorder.
"""

import math
import shutil
import time
import zipfile
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject, member, method, setter
from pyopenvba.interpreter._values import EMPTY, VBAArray, VBAErrorValue, error
from pytest import approx

import pyfuncs.udfs
from pyfuncs.cells.memory import memory
from pyfuncs.udfs.declaration import DECLARATIONS
from pyfuncs.workbooks.templates import TEMPLATES, template_path
from tests.batch.books import book_of
from tests.cases import TOWER_LAYERS, TOWER_MODEL
from tests.examples import RUNS, example, through_com
from tests.workbook_tools import shown_rows, values

REDIRECTED = {
    "Application.Caller": "Outside.Caller",
    'Environ$("SystemRoot")': '"C:\\Windows"',
    "book.Date1904": "Outside.Date1904",
    "Application.MacroOptions": "Outside.MacroOptions",
    "ThisWorkbook.IsAddin": "Outside.IsAddin",
    "Application.CalculateFull": 'Outside.Note "full calculation"',
    "Application.Dialogs(xlDialogFunctionWizard).Show": "Outside.WizardAccepted",
    "ActiveWorkbook.SaveCopyAs": "Outside.SaveCopyAs",
    "ActiveWorkbook.Path": "Outside.Folder",
    "Workbooks.Add(file)": "Outside.FromTemplate(file)",
    "Workbooks.Open file": "Outside.Note file",
    "ActiveWorkbook.FullName": "Outside.FullName",
    "ActiveWorkbook.Saved": "Outside.Saved",
    "ActiveWorkbook.Save\n": 'Outside.Note "saved"\n',
    "Application.StatusBar": "Outside.StatusBar",
    "Application.OnTime": "Outside.OnTime",
}
DOUBLE = """
Public Outside As Object
Sub Attach(recorder)
    Set Outside = recorder
End Sub
Function XLPy()
    Set XLPy = Outside
End Function
Sub KillPy()
    Outside.Note "killed"
End Sub
"""


def to_python(value):
    """As pywin32 hands a Variant over."""
    if isinstance(value, VBAArray):
        items = [to_python(item) for item in value.items]
        rows = value.bounds[0][1] - value.bounds[0][0] + 1
        return (
            tuple(items)
            if value.dimensions == 1
            else tuple(tuple(items[r::rows]) for r in range(rows))
        )
    if isinstance(value, VBAErrorValue):
        return 0x800A0000 + value.number - 2**32
    return None if value is EMPTY else value


def to_vba(value):
    if not isinstance(value, list):
        return value
    if not isinstance(value[0], list):
        return VBAArray([(0, len(value) - 1)], items=list(value))
    items = [cell for column in zip(*value, strict=True) for cell in column]
    return VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)


class Outside(VBAObject):
    def __init__(self, server, app):
        self.server, self.app = server, app
        self.caller, self.dates_1904, self.broken, self.accepted = "button", False, False, True
        self.notes, self.sent, self.described, self.hidden, self.file = [], [], {}, True, None
        self.saved, self.status, self.timers = True, False, []

    @method
    def CallUDF(self, module, name, values):
        if self.broken:
            raise error(
                1000, "Traceback (most recent call last):\n  ...\nImportError: no xlwings\n"
            )
        self.sent.append(to_python(values))
        return to_vba(self.server.CallUDF(module, name, self.sent[-1]))

    @member
    def Caller(self):
        return self.caller

    @member
    def Date1904(self):
        return self.dates_1904

    @member
    def WizardAccepted(self):
        return self.accepted

    @member
    def Folder(self):
        return str(self.file.parent)

    @member
    def FullName(self):
        return str(self.file)

    @member
    def Saved(self):
        return self.saved

    @setter("StatusBar")
    def show(self, text):
        self.status = text

    @method
    def OnTime(self, when, macro):
        self.timers.append(macro.partition("!")[2])

    @setter("IsAddin")
    def hide(self, hidden):
        self.hidden = hidden

    @method
    def MacroOptions(self, Macro, Description, Category, ArgumentDescriptions):
        assert not self.hidden
        self.described[Macro.partition("!")[2]] = (
            Description,
            Category,
            to_python(ArgumentDescriptions),
        )

    @method
    def Note(self, text):
        self.notes.append(text)

    @method
    def SaveCopyAs(self, path):
        Path(path).write_bytes(self.file.read_bytes())

    @method
    def FromTemplate(self, path):
        self.file = Path(path)
        return self.app.interpreter.run("Book", [])


class Control(VBAObject):
    def __init__(self, tag=""):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


class Excel:
    def __init__(self, server, sources):
        self.app = ExcelApplication()
        self.app.add_workbook()
        self.app.add_module(
            DOUBLE + "Function Book()\nSet Book = ActiveWorkbook\nEnd Function\n", name="Double"
        )
        for name, source in sources.items():
            if name.startswith("Cession"):
                text = source
                for real, stand_in in REDIRECTED.items():
                    text = text.replace(real, stand_in)
                self.app.add_module(text, name=name)
        self.outside = Outside(server, self.app)
        self.app.run("Attach", self.outside)
        self.snippets = 0

    def run(self, *statements):
        """Run statements, and give what they leave in `Result`, with errors as their text."""
        self.snippets += 1
        name = f"Snippet{self.snippets}"
        self.app.add_module(
            "\n".join(
                [
                    f"Function {name}()",
                    "Dim Result",
                    *statements,
                    f"{name} = Result",
                    "End Function\n",
                ]
            )
        )
        return readable(to_python(self.app.interpreter.run(name, [])))

    def put(self, rows, column):
        """Type a table at the top of the sheet, and give its range as VBA."""
        for r, row in enumerate(rows, 1):
            for c, cell in enumerate(row, column):
                if cell is not None:
                    value = (
                        float((cell - type(cell)(1899, 12, 30)).days)
                        if hasattr(cell, "year")
                        else cell
                    )
                    self.app.sheet(1).set_value(f"{openpyxl.utils.get_column_letter(c)}{r}", value)
        return f"Cells(1, {column}).Resize({len(rows)}, {len(rows[0])})"

    def press(self, callback, tag=""):
        """Press a button, and give the messages shown."""
        before = len(self.app.dialogs)
        self.app.run(callback, Control(tag))
        return " ".join(dialog[1] for dialog in self.app.dialogs[before:])


def readable(value):
    if isinstance(value, tuple):
        return [readable(item) for item in value]
    assert value not in ("#N/A", "#VALUE!"), "an error came back as text"
    return {-2146826246: "#N/A", -2146826273: "#VALUE!"}.get(value, value)


@pytest.fixture
def excel(server, sources):
    return Excel(server, sources)


@pytest.mark.parametrize("name", DECLARATIONS)
def test_every_wrapper(excel, name):
    values = example(name)
    arguments = [
        ""
        if value is None
        else excel.put(value if isinstance(value, list) else [[value]], 1 + 40 * position)
        for position, value in enumerate(values)
    ]
    assert excel.run(f"Result = {name}({', '.join(arguments)})") == through_com(
        getattr(pyfuncs.udfs, name)(*values)
    )


def test_bad_input_is_a_real_error_with_its_cause(excel):
    model = excel.put(TOWER_MODEL, 1)
    assert excel.run(f"Result = RE_SIMULATE({model}, CVErr(xlErrDiv0))") == [
        "#VALUE!",
        "years: holds the error #DIV/0!",
    ]
    assert excel.run('Result = RE_TAIL(Range("A1:A5,C1:C5"))') == [
        "#VALUE!",
        "values: holds the error #REF!",
    ]
    assert excel.run("Result = RE_PRICE()") == ["#VALUE!", "losses: is blank, and must be given"]


def test_a_python_that_does_not_start(excel):
    excel.outside.broken = True
    error, cause = excel.run("Result = RE_MODEL(1)")
    assert (error, cause[-23:]) == ("#VALUE!", "ImportError: no xlwings")
    assert "Zoé O'Neil\\python.exe\" -m pyfuncs doctor" in excel.press("CessionDiagnostics")


def test_whole_columns_are_cut_to_the_rows_in_use(excel):
    model, _ = excel.put(TOWER_MODEL, 1), excel.put(TOWER_LAYERS, 10)
    assert excel.run(f'Result = RE_PRICE({model}, Range("J:L"))')[1][1] == approx(2_995_597.85)
    assert len(excel.outside.sent[-1][4]) == len(TOWER_LAYERS)


def test_a_tall_result_passes_whole(excel):
    """One column stands in for Python's answer, since the interpreter is slow."""
    tall = [[1.0]] * 65_999 + [["#N/A"]]
    excel.outside.server = SimpleNamespace(CallUDF=lambda *given: tall)
    assert excel.run("Result = RE_SHOW(1)") == tall


def test_a_cell_cannot_run_a_macro_or_use_1904_dates(excel):
    excel.app.add_module('Function Corner()\nSet Corner = Range("A1")\nEnd Function\n')
    excel.outside.caller, excel.outside.dates_1904 = excel.app.interpreter.run("Corner", []), True
    assert (
        excel.run("On Error Resume Next", 'Send "clear_cache", Array()', "Result = Err.Number")
        == 70
    )
    assert excel.outside.sent == []
    assert "1904" in excel.run("Result = RE_MODEL(1)")[1]


def test_a_workbook_cannot_choose_the_interpreter(excel, monkeypatch):
    excel.run('ActiveSheet.Name = "xlwings.conf"')
    excel.put([["INTERPRETER_WIN", "evil.exe"], ["PYTHONPATH", "evil"]], 1)
    command = excel.run("Result = XLPyCommand()")
    python = "C:\\Users\\Zoé O'Neil\\python.exe"
    serve = "import xlwings; xlwings.serve('$(CLSID)')"
    assert command.endswith(f'cmd.exe /C ""{python}" -P -c "{serve}""')
    assert excel.run('Result = GetConfig("INTERPRETER_WIN")') == python


@pytest.mark.parametrize(
    ("linked", "plain"),
    [
        (
            "='C:\\Users\\O''Neil\\cession.xlam'!RE_EP(cession.xlam!RE_MODEL(A1))",
            "=RE_EP(RE_MODEL(A1))",
        ),
        ("=1+_xludf.RE_EP('My sheet'!A1)", "=1+RE_EP('My sheet'!A1)"),
        ('=RE_SHOW("a ""cession.xlam!RE_X"" b")', None),
        ("='C:\\other.xlam'!THEIRS(Data!RE_input)", None),
    ],
)
def test_unlinking(excel, linked, plain):
    assert excel.app.run("Unlinked", linked) == (plain or linked)


def test_opening_enters_our_formulas_again_and_no_others(excel):
    """The calls sit in a branch not taken, since the interpreter cannot calculate them."""
    excel.run(
        'Range("A1").Formula2 = "=IF(1,1,_xludf.RE_MODEL(C1:D2))"',
        'Range("A3:B4").FormulaArray = "=IF(1,1,_xludf.RE_EP(A1))"',
        'Range("A6").Formula = "=LEN(""PRE_TAX"")"',
        'Range("A7").Value = "RE_PRICE(as text)"',
        "RepairOpenBooks",
    )
    state = 'Range("A1").Formula2, Range("B4").FormulaArray'
    state += ", Application.Calculation"
    assert excel.run(f"Result = Array({state})") == [
        "=IF(1,1,RE_MODEL(C1:D2))",
        "=IF(1,1,RE_EP(A1))",
        -4105,
    ]
    assert excel.run("Dim refused As Long", "Result = Repair(ActiveWorkbook, False, refused)") == 0
    excel.run('ActiveWorkbook.Names.Add "CessionUnbound", "=TRUE"', "RepairOpenBooks")
    assert excel.run("Result = ActiveWorkbook.Names.Count") == 0
    assert excel.press("CessionRepairLinks") == "Formulas bound to this copy of Cession: 2."
    excel.run('Range("A3:B4").ClearContents', "ActiveSheet.Protect")
    assert "Formulas not repaired: 1." in excel.press("CessionRepairLinks")


def test_the_wizard_and_the_help_sheet_describe_every_argument(excel):
    excel.run("DescribeFunctions")
    assert excel.outside.hidden
    for name, declared in DECLARATIONS.items():
        summary, category, arguments = excel.outside.described[name]
        assert (summary, category) == (declared.summary, "Cession")
        assert [each.removeprefix("Optional. ") for each in arguments] == [
            each.meaning for each in declared.arguments
        ]
    excel.press("CessionShowHelp")
    assert set(DECLARATIONS) < {
        row[0] for row in excel.run("Result = ActiveSheet.UsedRange.Value2")
    }


def test_insert_function(excel):
    excel.outside.accepted = False
    excel.press("CessionInsert", "RE_PRICE")
    assert excel.run("Result = ActiveCell.Formula2") == ""
    excel.outside.accepted = True
    excel.press("CessionInsert", "RE_PRICE")
    assert "Choose an empty cell" in excel.press("CessionInsert", "RE_EP")
    assert excel.run("Result = ActiveCell.Formula2") == "=RE_PRICE()"


def test_cache_restart_and_recalculate(excel):
    pyfuncs.udfs.RE_SIMULATE(TOWER_MODEL)
    excel.app.answer_dialogs(7, 6)  # No, then Yes
    assert "In memory: 5 MB of 1,024 MB.\nOn disk: 1 recipes" in excel.press("CessionCache")
    assert memory().used_bytes > 0
    excel.press("CessionCache")
    assert memory().used_bytes == 0
    assert excel.press("CessionRestart") == "Python has restarted."
    excel.press("CessionRecalculate")
    assert excel.outside.notes == ["full calculation", "killed", "full calculation"]


def test_diagnostics(excel, tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    assert "cession.xlam is missing" in excel.press("CessionDiagnostics")


def test_a_new_workbook_then_a_frozen_copy(excel, tmp_path):
    assert "is not one of" in excel.press("CessionNew", "../other")
    assert excel.press("CessionNew", "price") == ""
    live = excel.outside.file = Path(shutil.copy(excel.outside.file, tmp_path / "renewal.xlsx"))
    assert "Save the workbook" in excel.press("CessionFreeze")
    excel.run(f'ActiveWorkbook.SaveAs "{tmp_path / "other"}.xlsx"')
    before = live.read_bytes()
    assert excel.press("CessionFreeze") == f"Saved {tmp_path / 'other (values).xlsx'}"
    assert excel.press("CessionFreeze").endswith("other (values)-2.xlsx")
    assert live.read_bytes() == before
    with zipfile.ZipFile(tmp_path / "other (values).xlsx") as archive:
        assert not any(b"RE_" in archive.read(part) for part in archive.namelist())
    assert math.isfinite(
        openpyxl.load_workbook(tmp_path / "other (values).xlsx")["Details"]["B7"].value
    )


def test_saving_a_model(excel, tmp_path):
    excel.outside.file = tmp_path / "book.xlsx"
    excel.run(f'ActiveWorkbook.SaveAs "{tmp_path / "book"}.xlsx"')
    assert "is not the handle of a Surrogate" in excel.press("CessionSave")
    excel.run(f'ActiveCell.Value2 = "{pyfuncs.udfs.RE_KRIGE(*RUNS)}"')
    assert excel.press("CessionSave") == f"Saved {tmp_path / 'surrogate.json'}"


def watch(excel, until=lambda status: False):
    """Run the add-in's timers as Excel would, and give the messages that it shows."""
    before = len(excel.app.dialogs)
    while excel.outside.timers and not until(excel.outside.status):
        assert len(excel.outside.timers) == 1
        time.sleep(0.05)
        excel.app.run(excel.outside.timers.pop())
    return " ".join(dialog[1] for dialog in excel.app.dialogs[before:])


def test_running_cancelling_and_resuming_a_batch(excel, tmp_path):
    excel.outside.file = book_of(tmp_path, 60, years=100_000)
    assert "no results yet" in excel.press("CessionPress", "CessionOpenResults")
    assert "not running" in excel.press("CessionPress", "CessionCancelBatch")
    excel.outside.saved = False
    excel.app.answer_dialogs(7, 6)  # No, then Yes
    excel.press("CessionPress", "CessionRunBatch")
    assert (excel.outside.notes, excel.outside.timers) == ([], [])
    excel.press("CessionPress", "CessionRunBatch")
    assert (excel.outside.notes, excel.outside.status) == (["saved"], "Cession. Pricing: starting")
    excel.outside.saved = True
    assert "still running" in excel.press("CessionPress", "CessionOpenResults")

    watch(excel, lambda status: "of 60 programmes" in status)
    excel.press("CessionPress", "CessionCancelBatch")
    assert "Run the batch again to resume" in watch(excel)
    assert excel.outside.status is False

    excel.press("CessionPress", "CessionRunBatch")
    assert "60 of 60 programmes priced (" in watch(excel)
    excel.press("CessionPress", "CessionOpenResults")
    assert len(shown_rows(excel.outside.notes[-1], "Results", 1)) == 120


def test_a_batch_that_cannot_start_says_why(excel, tmp_path):
    excel.outside.file = "Book1"
    assert "Save the workbook" in excel.press("CessionPress", "CessionRunBatch")
    excel.outside.file = shutil.copy(template_path("market"), tmp_path)
    excel.press("CessionPress", "CessionRunBatch")
    assert "has no sheet Programmes" in watch(excel)


def test_rolling_forward(excel, tmp_path):
    excel.outside.file = Path(shutil.copy(template_path("property-renewal"), tmp_path / "a.xlsx"))
    excel.run(f'ActiveWorkbook.SaveAs "{tmp_path / "fire 2027"}.xlsx"')
    assert excel.press("CessionPress", "CessionRollForward") == ""
    assert excel.outside.notes == [str(tmp_path / "fire 2028.xlsx")]
    assert "2028" in values(tmp_path / "fire 2028.xlsx")["Summary"]["A2"].value
    excel.outside.file = Path(shutil.copy(template_path("market"), tmp_path))
    assert "not a renewal workbook" in excel.press("CessionPress", "CessionRollForward")


def test_every_button_on_a_sheet_is_one_that_the_add_in_knows(sources):
    links = {
        cell.hyperlink.location
        for name in TEMPLATES
        for row in openpyxl.load_workbook(template_path(name))["Summary"]
        for cell in row
        if cell.hyperlink and "!" not in cell.hyperlink.location
    }
    assert len(links) == 4
    assert all(f'Case "{link}"' in sources["CessionButtons"] for link in links)
    assert "SheetButton Target.SubAddress" in sources["ThisWorkbook"]
