import math

from pytest import approx

from pyfuncs.cache.memory import memory
from pyfuncs.udfs import (
    RE_ASIF,
    RE_BURNING_COST,
    RE_CHECKS,
    RE_MODEL,
    RE_PICK,
    RE_PRICE,
    RE_SHOW,
    RE_STEP,
    RE_TABLE,
)
from tests.cases import TOWER_LAYERS, TOWER_MODEL, TOWER_PRICES, column, refused

TABLE = [["layer", "premium", "warning"], ["a", 1, "thin; odd"], ["b", 2, "thin"], ["c", 4, "thin"]]


def test_a_tables_handle_stands_for_it_even_after_it_has_left_memory():
    model, layers = (
        RE_TABLE(TOWER_MODEL),
        RE_TABLE([[*row, None] for row in TOWER_LAYERS] + [[None]]),
    )
    assert layers == RE_TABLE(TOWER_LAYERS)
    memory().clear()
    assert column(RE_PRICE(model, layers), "sd") == approx([each["sd"] for each in TOWER_PRICES])
    assert RE_SHOW(layers) == TOWER_LAYERS


def test_rows_are_counted_as_the_sheet_counts_them():
    ((handle, size),) = RE_STEP([*TOWER_LAYERS, [-1, 1, 1]], 10)
    assert size == "4 rows"
    with refused("layers, row 14, column 'limit'"):
        RE_PRICE(TOWER_MODEL, handle)


def test_a_step_passes_a_handle_on_and_leaves_an_empty_table_blank():
    model = RE_MODEL(TOWER_MODEL)
    assert RE_STEP(model) == [[model, None]]
    assert RE_STEP(None) == RE_STEP(TOWER_LAYERS[:1]) == [[None, "not given"]]
    assert RE_STEP([["claims.csv", None], [None, None]])[0][1] == "a file"
    with refused("the cause"):
        RE_STEP([["#VALUE!", "the cause"]])


def test_picking():
    assert RE_PICK(TABLE, "Premium, layer") == [[1, "a"], [2, "b"], [4, "c"]]
    assert RE_PICK(TABLE, ["layer", "premium"], 5, "premium")[3:] == [["Total", 7], [None, None]]
    assert RE_PICK([*TABLE, ["d", math.nan]], "layer, premium", None, "premium")[-1] == [
        "Total",
        "n/a",
    ]
    assert RE_PICK(None, "layer, premium", 2) == [[None, None]] * 2
    with refused("Did you mean 'premium'?"):
        RE_PICK(TABLE, "premum")


def test_checks_give_causes_before_warnings_and_each_once():
    steps = [
        ["Price", RE_TABLE(TABLE), "3 rows"],
        ["Again", RE_TABLE(TABLE), "3 rows"],
        ["Fit", "#VALUE!", "result: holds the error #VALUE! (claims, row 9: is blank)"],
        ["Model", "Failed", "result: holds the error #VALUE!"],
        ["Mine", "Failed: the totals differ"],
        ["Fine", None],
    ]
    assert RE_CHECKS(steps)[1:] == [
        ["Failed", "Fit: claims, row 9: is blank"],
        ["Failed", "Mine: the totals differ"],
        ["Warning", "Price: thin"],
        ["Warning", "a: odd"],
    ]
    assert RE_CHECKS(steps[-1:])[1][0] == "OK"
    assert RE_CHECKS(steps[3:4])[1][0] == "Failed"


def test_one_settings_range_serves_a_chain_of_steps():
    claims, settings = [["year", "cost"], [2020, 100], [2021, 100]], {"amount_column": "cost"}
    as_if = RE_TABLE(RE_ASIF(claims, "10%", 2022, settings))
    burning = RE_BURNING_COST(as_if, [["limit", "priority"], [500, 0]], None, settings, True)
    assert column(burning, "recovery") == approx([121, 110])
