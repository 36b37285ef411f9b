"""One ordinary call of every function, for each host to answer as Python does."""

import datetime as dt
from pathlib import Path

from pyfuncs.udfs import RE_BETA_MODEL, RE_KRIGE, RE_MODEL, RE_PORTFOLIO
from tests.cases import TOWER_LAYERS, TOWER_MODEL

CLAIMS = [
    ["date", "amount"],
    *([dt.datetime(2015 + n % 6, 1 + n % 12, 9), 1e6 * (1 + n**2 / 70)] for n in range(1, 31)),
]
SETTINGS = [["beta", 0.1], ["years", 2000], ["expenses", None]]
PROFILE = [["sum_insured", "premium", "loss_ratio", "c"], [4e6, 9e5, 0.6, 3], [2e7, 5e5, 0.6, 3]]
DEVELOPING = [
    ["claim", "year", "development_year", "paid", "outstanding"],
    ["a", 2020, 1, 1, 9],
    ["a", 2020, 2, 12, 0],
    ["b", 2021, 1, 2, 3],
]
RUNS = [[["a"], [1], [2], [3], [4], [5], [6]], [["y"], [2], [5], [7], [8], [7], [4]]]
BOUNDS = [["term", "min", "max"], ["priority", 1e6, 5e6], ["limit", 1e6, 2e7]]
QUOTES = [
    ["layer", "reinsurer", "limit", "priority", "quote", "expected_recovery", "sd"],
    *([f"L{n // 2}", "AB"[n % 2], 100, 50, 20 + n, 10 + n // 2, 30] for n in range(8)),
]
BOOK = [
    [["a premium", "a large", "b premium", "b large"], *([9, n % 7, 5, n % 4] for n in range(12))],
    None,
    None,
    [["risk_measure", "sd"]],
]
SAVED_BETAS = Path(__file__).parent / "market" / "beta-1.json"
SAVED_SURROGATE = Path(__file__).parent / "surrogates" / "surrogate-1.json"


def examples():
    """Their only handles are those of the Tower, RUNS, QUOTES and BOOK."""
    book = RE_PORTFOLIO(*BOOK)
    tower, fitted, betas = RE_MODEL(TOWER_MODEL), RE_KRIGE(*RUNS), RE_BETA_MODEL(QUOTES)
    factors = ["equity", "level", "slope", "curvature", "mortality", "lapse"]
    scenarios = [["a", "assets"], *([1 + n / 8, 20] for n in range(40))]
    views = [["view", "losses"], ["ours", tower]]
    prices = [["layer", "expected_recovery", "sd", "years"], ["first", 5, 3, 10]]
    return {
        "RE_ASIF": (CLAIMS, [["year", "index"], *([2015 + n, 100 + n] for n in range(7))], 2021),
        "RE_BLEND": (views, [["view", "weight"], ["ours", 1]], SETTINGS),
        "RE_BOOTSTRAP": (CLAIMS, TOWER_LAYERS[:2], 1e6, [["resamples", 20]]),
        "RE_BURNING_COST": (CLAIMS, TOWER_LAYERS, None, [["by_year", True]]),
        "RE_CHAIN_LADDER": (DEVELOPING,),
        "RE_COMBINE": (tower,),
        "RE_CREDIBILITY": (prices, prices),
        "RE_DEVELOP": (DEVELOPING,),
        "RE_ELT": ([["event", "rate", "mean"], [1, 0.1, 5e6], [2, 0.01, 3e7]],),
        "RE_EMPIRICAL": ([[1, 2, 5]], [[3], [2], [1]]),
        "RE_EXPOSURE": (PROFILE, TOWER_LAYERS),
        "RE_EXPOSURE_FIT": ([["amount", "sum_insured"], *([n**2, 400] for n in range(1, 21))],),
        "RE_EXPOSURE_LAW": (PROFILE,),
        "RE_EXPOSURE_MODEL": (PROFILE,),
        "RE_PAYMENTS": (TOWER_MODEL, TOWER_LAYERS, SETTINGS),
        "RE_PERILS": (TOWER_MODEL, TOWER_LAYERS, SETTINGS),
        "RE_PIECEWISE_PARETO": ([["threshold", "shape"], [1, 2], [5, 3]], 50),
        "RE_SCENARIO_MODEL": ([["return_period", "loss"], [10, 5], [100, 20]], "wind"),
        "RE_VIEWS": (views, TOWER_LAYERS, SETTINGS),
        "RE_WALK": (TOWER_MODEL, tower, TOWER_LAYERS[:3], TOWER_LAYERS, SETTINGS),
        "RE_EFFICIENCY": (TOWER_MODEL, TOWER_LAYERS, SETTINGS),
        "RE_EP": (TOWER_MODEL, [[10], [5000]], TOWER_LAYERS, SETTINGS),
        "RE_FIT": (CLAIMS, 1_000_000),
        "RE_FIT_POINTS": (CLAIMS, TOWER_MODEL),
        "RE_MODEL": (TOWER_MODEL,),
        "RE_PRICE": (TOWER_MODEL, TOWER_LAYERS, SETTINGS),
        "RE_RECOVERIES": (CLAIMS, TOWER_LAYERS),
        "RE_SHOW": (tower, "generators"),
        "RE_SIMULATE": (TOWER_MODEL, None, 3),
        "RE_TAIL": ([[row[1] for row in CLAIMS[1:]]],),
        "RE_YEARS_NEEDED": (TOWER_MODEL, TOWER_LAYERS),
        "RE_YLT": (CLAIMS, 8),
        "RE_DESIGN": (BOUNDS, 5),
        "RE_KRIGE": tuple(RUNS),
        "RE_LOAD_SURROGATE": (str(SAVED_SURROGATE),),
        "RE_NEXT_POINT": (fitted, [["term", "min", "max"], ["a", 1, 6]]),
        "RE_OPTIMISE": (TOWER_MODEL, BOUNDS, [*SETTINGS, ["points", 8]]),
        "RE_PREDICT": (fitted, [["a"], [2.5], [9]]),
        "RE_RANK_SURROGATES": tuple(RUNS),
        "RE_SAVINGS_SCENARIOS": (3,),
        "RE_SAVINGS_VALUE": ([factors, [0, 1, 0, -1, 0, 2]], 2),
        "RE_SCR": (fitted, scenarios, [["nav", 15], ["level", 0.6]]),
        "RE_SURROGATE": (TOWER_MODEL, BOUNDS, [*SETTINGS, ["points", 8]]),
        "RE_TREATY_FRONTIER": (
            TOWER_MODEL,
            BOUNDS,
            [*SETTINGS, ["frontier_points", 4], ["generations", 2]],
        ),
        "RE_UPDATE": (fitted, [["a"], [2], [5]], [["y"], [6], [8]]),
        "RE_VALIDATE": (fitted,),
        "RE_ADVICE": (book, [["runs", 5]]),
        "RE_CAPITAL": (book, [["line", "factor"], ["a", 1.5]]),
        "RE_FRONTIER": (book, [["frontier_points", 4], ["generations", 2]]),
        "RE_LINE": ("fire", TOWER_MODEL, 2e7, 3e6, TOWER_LAYERS, SETTINGS),
        "RE_PORTFOLIO": tuple(BOOK),
        "RE_SYNTHETIC_PORTFOLIO": (3, 100),
        "RE_BETA": (QUOTES,),
        "RE_BETA_COMPARE": (QUOTES,),
        "RE_BETA_MODEL": (QUOTES,),
        "RE_BETA_UPDATE": (betas, [QUOTES[0], ["new", *QUOTES[1][1:]]]),
        "RE_LOAD_BETA_MODEL": (str(SAVED_BETAS),),
        "RE_PANEL": (QUOTES,),
        "RE_QUOTE": (betas, QUOTES[:3]),
        "RE_ROL_CURVE": (QUOTES,),
        "RE_SYNTHETIC_QUOTES": (1, 2),
        "RE_TABLE": (TOWER_LAYERS,),
        "RE_STEP": (TOWER_LAYERS, 4),
        "RE_PICK": (TOWER_LAYERS, "priority, limit", 5, "limit"),
        "RE_CHECKS": ([["Model", tower], ["Claims", "the last year is incomplete"]],),
        "RE_SELECT": (TOWER_MODEL, TOWER_LAYERS, None, betas, SETTINGS),
        "RE_WALK_TOTAL": (
            [["step", "change", "premium"], ["last year", 0, 8], ["structure", 2, 10]],
        ),
    }


def shown(result):
    """What a sheet should show for a result from Python."""
    if isinstance(result, str):
        return result
    return [
        ["" if cell is None else "#N/A" if cell != cell else cell for cell in row] for row in result
    ]


def through_com(result):
    """xlwings sends one row as a plain list."""
    cells = shown(result)
    return cells[0] if isinstance(cells, list) and len(cells) == 1 else cells
