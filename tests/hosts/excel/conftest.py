import atexit
import ctypes
import datetime as dt
import importlib
import sys
from unittest import mock

import pytest

from pyfuncs.cli import main
from pyfuncs.hosts.excel.addin import read_modules
from tests.hosts.excel.interpreter import Excel

PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone "
    "win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util"
)


def stand_in_for_pywin32():
    """Enough for xlwings' Windows modules to import. Nothing of xlwings itself is replaced."""
    for name in PYWIN32.split():
        parent, _, child = name.rpartition(".")
        sys.modules[name] = mock.MagicMock(name=name, __spec__=mock.Mock(), __file__="")
        if parent:
            setattr(sys.modules[parent], child, sys.modules[name])
    sys.modules["pywintypes"].TimeType = type("TimeType", (dt.datetime,), {})
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError
    for name in ("CDispatch", "DispatchBaseClass"):
        setattr(sys.modules["win32com.client"], name, type(name, (), {}))
    import xlwings

    with mock.patch.multiple(
        ctypes, create=True, oledll=mock.Mock(), windll=mock.Mock(), PyDLL=mock.Mock()
    ):
        windows = importlib.import_module("xlwings._xlwindows")
    atexit.unregister(windows.cleanup)
    xlwings.engines.add(xlwings.Engine(impl=windows.engine))


@pytest.fixture(scope="session")
def server():
    """xlwings' real COM server object."""
    if sys.platform != "win32":
        stand_in_for_pywin32()
    from xlwings.com_server import XLPython

    importlib.reload(importlib.import_module("pyfuncs.macros"))  # now that it can register
    return XLPython()


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "cession.xlam"
    assert (
        main(["addin", "--out", str(path), "--interpreter", r"C:\Users\Zoé O'Neil\python.exe"]) == 0
    )
    return path


@pytest.fixture(scope="session")
def sources(addin):
    return read_modules(addin)


@pytest.fixture
def excel(server, sources):
    return Excel(server, sources)
