"""What was written or stored against a release keeps working. Never edit a file in tests/stored."""

import json
import shutil

import pytest
from pytest import approx

from pyfuncs import udfs
from pyfuncs.cache import recipes
from pyfuncs.cli import main
from pyfuncs.udfs import RE_PRICE
from tests.cases import TOWER_LAYERS, TOWER_PRICES, column
from tests.examples import STORED
from tests.interface import PINNED, breaks, interface
from tests.workbook_tools import values


def test_the_public_interface_is_kept_and_all_pinned():
    pinned, current = json.loads(PINNED.read_bytes()), interface()
    assert list(breaks(pinned, current)) == []
    assert pinned == current, "python -m tests.interface"


@pytest.mark.parametrize("changed", [["b", "a"], ["a"], ["a", "b", "c"]])
def test_a_break_is_seen(changed):
    assert len(list(breaks({"arguments of f": ["a", "b"]}, {"arguments of f": changed}))) == 1


@pytest.mark.parametrize("name", ["property-renewal-1.xlsx", "price-1.xlsx"])
def test_a_stored_workbook_gives_the_figures_that_it_holds(name, tmp_path):
    assert main(["run", str(STORED / name), "--out", str(tmp_path / name)]) == 0
    stored, found = (
        [
            cell.value
            for row in values(folder / name)["Summary"]
            for cell in row
            if type(cell.value) is float
        ]
        for folder in (STORED, tmp_path)
    )
    assert len(stored) > 15
    assert found == approx(stored, rel=1e-5)


def test_a_stored_renewal_rolls_forward(tmp_path):
    out = tmp_path / "next.xlsx"
    assert main(["roll", str(STORED / "property-renewal-1.xlsx"), "--out", str(out)]) == 0
    assert "2028" in values(out)["Summary"]["A2"].value


def test_a_handle_from_a_release_still_stands_for_its_model():
    shutil.copytree(STORED / "cache-1", recipes.cache_folder())
    price = RE_PRICE("Model:ba82729bc491", TOWER_LAYERS)
    assert column(price, "sd") == approx([each["sd"] for each in TOWER_PRICES])


def test_a_stored_recipe_rebuilds_its_model():
    shutil.copytree(STORED / "cache-1", recipes.cache_folder())
    (path,) = recipes.saved_files()
    recipe = recipes.load(path.stem.replace("-", ":"))
    price = RE_PRICE(getattr(udfs, recipe.function)(*recipe.arguments), TOWER_LAYERS)
    assert column(price, "sd") == approx([each["sd"] for each in TOWER_PRICES])
