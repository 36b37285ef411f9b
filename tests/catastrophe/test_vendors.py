"""Vendors' tables as they come. One synthetic model is written out in each layout."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

from pyfuncs import udfs as u
from pyfuncs.cli import main
from pyfuncs.workbooks.templates import template_path
from tests.cases import column, records, refused, table
from tests.workbook_tools import edit, shown_rows

PERIODS, SAMPLES = 300, 4
LAYER = table({"type": "event", "limit": 60, "priority": 40, "reinstatements": "unlimited free"})
EVERYTHING = table({"type": "event", "limit": "unlimited", "priority": 0})


def ceded(losses):
    return np.clip(losses - 40, 0, 60)


def priced(handle, layers=LAYER):
    row = records(u.RE_PRICE(handle, layers))[0]
    return row["expected_recovery"], row["warning"]


@pytest.fixture(scope="module")
def splt():
    random = np.random.default_rng(1)
    period = np.sort(random.integers(1, PERIODS + 1, 200))
    events = pd.DataFrame(
        {"Period": period, "PeriodWeight": round(1 / PERIODS, 6), "EventId": range(200)}
    )
    events = events.assign(Year=period, Month=1 + period % 12, Day=9, Hour=0, Minute=0, SummaryId=1)
    mean = random.lognormal(3.5, 0.7, 200)
    drawn = {-1: mean, -4: 0 * mean + 0.5} | {
        n + 1: mean * random.uniform(0, 2, 200) for n in range(SAMPLES)
    }
    return pd.concat(
        events.assign(SampleId=n, Loss=v, ImpactedExposure=900) for n, v in drawn.items()
    )


def means(splt):
    return splt[splt["SampleId"] == -1].drop(columns=["SampleId", "ImpactedExposure"])


def test_samples_and_means_are_never_added(splt, tmp_path):
    by_mean = ceded(means(splt)["Loss"]).sum() / PERIODS
    sampled = ceded(splt.query("SampleId > 0")["Loss"]).sum() / PERIODS / SAMPLES
    splt.astype({"PeriodWeight": "float32"}).to_parquet(path := tmp_path / "a.parquet")
    old = splt.rename(columns={"SampleId": "sidx", "Period": "period_no"}).drop(
        columns="PeriodWeight"
    )
    for source in (splt, path, old):
        assert priced(u.RE_YLT(source, PERIODS))[0] == approx(by_mean)
        assert priced(u.RE_YLT(source, PERIODS * SAMPLES))[0] == approx(sampled)
        assert priced(u.RE_YLT(source, PERIODS, {"sample_type": 2}))[0] == approx(sampled)
    assert priced(u.RE_CAT(path)) == (
        approx(sampled),
        "Note: read as 300 periods of 4 samples, each sample a year",
    )
    assert priced(u.RE_YLT(splt.query("SampleId > 0"), PERIODS))[0] == approx(sampled)
    assert "no weights to confirm" in priced(u.RE_YLT(old, PERIODS * SAMPLES))[1]
    with refused("must be 300 for the mean losses or 1,200 for every sample"):
        u.RE_YLT(path, 1000)
    with refused("years: is needed"):
        u.RE_CAT(old)


def test_piwinds_own_parquet_file(data):
    """Oasis publishes a mean of 232,122.9 for it."""
    assert priced(u.RE_YLT(data / "piwind_gul_splt.parquet", 10_000), EVERYTHING)[0] == approx(
        232_122.9
    )


LAYOUTS = {
    "mplt": lambda t: (
        pd.concat([t.assign(SampleType=1), t.assign(SampleType=2, Loss=1)])
        .rename(columns={"Loss": "MeanLoss"})
        .assign(SDLoss=0, MaxLoss=900)
    ),
    "pltcalc": lambda t: pd.concat(
        pd.DataFrame(
            {
                "type": n,
                "summary_id": 1,
                "period_no": t["Period"],
                "event_id": t["EventId"],
                "mean": n * t["Loss"],
                "exposure_value": 900,
                "occ_year": 1,
            }
        )
        for n in (1, 2)
    ),
    "rms": lambda t: pd.DataFrame(
        {
            "PeriodId": t["Period"],
            "Weight": 1 / PERIODS,
            "EventId": t["EventId"],
            "EventDate": "2020-03-01",
            "LossDate": "2020-03-02",
            "Loss": t["Loss"],
        }
    ),
    "trials": lambda t: pd.DataFrame(
        {"Trial ID": t["Period"] - 1, "Event ID": t["EventId"], "Day": 10.5, "Loss": t["Loss"]}
    ),
    "year ids": lambda t: pd.DataFrame(
        {"YearID": t["Period"], "ModelCode": t["EventId"], "EventID": 7, "GrossLoss": t["Loss"]}
    ),
    "by line": lambda t: pd.concat(
        [t.assign(LOB="home", Loss=0.3 * t["Loss"]), t.assign(LOB="motor", Loss=0.7 * t["Loss"])]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_period_tables_layout_changes_nothing(splt, layout):
    untyped = [row[1:] for row in LAYER]
    recovery, warning = priced(u.RE_YLT(LAYOUTS[layout](means(splt)), PERIODS), untyped)
    assert recovery == approx(ceded(means(splt)["Loss"]).sum() / PERIODS)
    assert all(each.startswith("Note: ") for each in warning.split("; ") if each)


def test_what_a_period_table_leaves_in_doubt(splt):
    plain = means(splt)[["Period", "EventId", "Loss"]]
    assert "within 300 of the 3,000 years" in priced(u.RE_YLT(plain, 3000))[1]
    with refused("must be at least 300"):
        u.RE_YLT(plain, 200)
    assert "'SDLoss' not used" in priced(u.RE_YLT(plain.assign(SDLoss=3), PERIODS))[1]
    for header, views in (("PerspCode", "ab"), ("Basis", ["GU", "GR"])):
        both = pd.concat(plain.assign(**{header: each}) for each in views)
        with refused(f"Pick one with the setting where: {header}"):
            u.RE_YLT(both, PERIODS)
        one = u.RE_YLT(both, PERIODS, {"where": f"{header} = {views[0]}"})
        assert priced(one)[0] == priced(u.RE_YLT(plain, PERIODS))[0]
    runs = pd.concat(plain.assign(Run=each) for each in "xy")
    assert "differ in 'Run'" in priced(u.RE_YLT(runs, PERIODS))[1]


@pytest.mark.parametrize("principle", ["sd", "tvar", "wang", "exponential"])
def test_a_weighted_period_counts_as_so_many_equal_ones(principle):
    random = np.random.default_rng(3)
    copies, losses = random.integers(1, 5, 60), random.lognormal(3.5, 0.8, (50, 2))
    total, starts = int(copies.sum()), copies.cumsum() - copies
    weighted = [[n + 1, copies[n] / total, v] for n in range(50) for v in losses[n]]
    copied = [
        [starts[n] + k + 1, v] for n in range(50) for k in range(copies[n]) for v in losses[n]
    ]
    both = (
        u.RE_YLT([["Period", "Weight", "Loss"], *weighted], 60),
        u.RE_YLT([["Period", "Loss"], *copied], total),
    )
    layer = table({"limit": 30, "priority": 30, "reinstatements": 1, "premium": 9})
    settings = {"principle": principle, "beta": 0.05, "loading_level": 0.9, "level": 0.8}
    unpriced = [row[:-1] for row in layer]
    loaded = [] if principle == "sd" else ["commercial_premium"]
    for use, names in (
        (
            lambda y: u.RE_PRICE(y, unpriced, settings),
            [
                "expected_recovery",
                "pure_premium",
                "attachment_probability",
                "exhaustion_probability",
                "var",
                "tvar",
                *loaded,
            ],
        ),
        (
            lambda y: u.RE_EP(y, [2, 3.3, 10, 37, total], layer),
            ["oep", "aep", "oep_tvar", "aep_tvar", "net_aep"],
        ),
        (lambda y: u.RE_EFFICIENCY(y, layer, settings), ["cost", "capital_relief"]),
        (lambda y: u.RE_PERILS(y, layer), ["expected_recovery"]),
        (lambda y: u.RE_PAYMENTS(y, layer), ["expected_payment", "reinstatement_cost"]),
        (lambda y: u.RE_VIEWS([["view", "losses"], ["a", y]], layer), ["expected_recovery"]),
    ):
        ours, theirs = map(use, both)
        for name in names:
            assert column(ours, name) == approx(column(theirs, name)), name
    ours, theirs = (records(u.RE_PRICE(each, layer))[0]["sd"] for each in both)
    assert ours**2 * 59 / 60 == approx(theirs**2 * (total - 1) / total)


def test_weights_that_cannot_be_meant():
    def years(count, *weights):
        return u.RE_YLT(
            [
                ["Period", "PeriodWeight", "Loss"],
                *([n + 1, w, 10**n] for n, w in enumerate(weights)),
            ],
            count,
        )

    assert priced(years(2, 0.9, 0.1), EVERYTHING)[0] == approx(1.9)
    assert priced(years(2, 9, 1), EVERYTHING)[0] == approx(1.9)
    with refused("with no loss cannot be known"):
        years(3, 9, 1)
    with refused("the rest belongs to periods with no loss"):
        years(2, 0.5, 0.1)
    with refused("unequal weights"):
        u.RE_LINE("a", years(2, 0.9, 0.1), 5)


def beta_recovery(mean, sd, most):
    size = mean * (most - mean) / sd**2 - 1
    return integrate.quad(
        stats.beta(size * mean / most, size * (1 - mean / most), scale=most).sf, 40, 100
    )[0]


@pytest.mark.parametrize(
    "row",
    [
        {
            "EventId": 1,
            "EventRate": 0.1,
            "MeanLoss": 50,
            "SDLossInd": 10,
            "SDLossCor": 20,
            "MaxLoss": 200,
            "ChanceOfLoss": 1,
            "FootprintExposure": 900,
        },
        {
            "EVENTID": 1,
            "PERSPCODE": "GR",
            "RATE": 0.1,
            "PERSPVALUE": 50,
            "STDDEVI": 10,
            "STDDEVC": 20,
            "EXPVALUE": 200,
        },
        {
            "summary_id": 1,
            "type": 2,
            "event_id": 1,
            "mean": 50,
            "standard_deviation": 30,
            "exposure_value": 200,
        },
    ],
)
def test_event_tables_of_moments(row):
    assert priced(u.RE_CAT(table(row), None, {"event_rate": 0.1})) == (
        approx(0.1 * beta_recovery(50, 30, 200), rel=1e-5),
        "",
    )


def test_an_event_split_over_lines_is_joined():
    header = ["EventId", "LOB", "Rate", "Loss", "StdDevI", "StdDevC", "ExpValue"]
    rows = [[1, "home", 0.1, 30, 6, 12, 120], [1, "motor", 0.1, 20, 8, 8, 80]]
    assert priced(u.RE_ELT([header, *rows]))[0] == approx(
        0.1 * beta_recovery(50, 30, 200), rel=1e-5
    )
    other = [[header[0], "Run", *header[2:]], *rows]
    with refused("listed twice, with another 'Run'"):
        u.RE_ELT(other)
    assert (
        priced(u.RE_ELT(other, {"columns": "Run = line"}))[0]
        == priced(u.RE_ELT([header, *rows]))[0]
    )
    with refused("row 3, column 'Rate': 0.2 differs"):
        u.RE_ELT([header, rows[0], [1, "motor", 0.2, *rows[1][3:]]])


def test_an_impossible_sd_keeps_its_mean():
    rows = [[1, 0.01, 100, 50, 1000], [2, 0.01, 100, 350, 1000], [3, 0.01, 100, 5, 100]]
    recovery, warning = priced(
        u.RE_ELT([["id", "rate", "mean", "sd", "exposure"], *rows]), EVERYTHING
    )
    assert (recovery, "2 events with an sd too large" in warning) == (approx(3, rel=1e-4), True)


def test_event_tables_of_samples_and_of_quantiles():
    selt = [
        ["EventId", "SampleId", "Loss"],
        [1, -1, 45],
        [1, 1, 90],
        [2, -1, 9],
        [2, 1, 2],
        [2, 2, 16],
    ]
    rate = {"event_rate": 0.1}
    assert priced(u.RE_ELT(selt, rate))[0] == approx(0.5)
    assert priced(u.RE_ELT(selt, rate | {"sample_type": 2}))[0] == approx(2.5)
    quantiles = [[1, q, 160 * q] for q in (0, 0.25, 0.5, 1)]  # a uniform law
    recovery, warning = priced(u.RE_ELT([["EventId", "Quantile", "Loss"], *quantiles], rate))
    assert (recovery, "quantiles" in warning) == (
        approx(0.1 * (30 * 60 + 60 * 60) / 160, rel=1e-3),
        True,
    )
    qplt = [["Period", "EventId", "Quantile", "Loss"], *([2, *row] for row in quantiles)]
    assert priced(u.RE_YLT(qplt, 2), EVERYTHING)[0] == approx(40)
    assert priced(u.RE_YLT(qplt, 2, {"where": "Quantile = 0.25"}), EVERYTHING)[0] == approx(20)


def test_exceedance_tables():
    curve = {500: 900, 100: 900, 20: 400, 10: 200, 2: 0}
    rows = [
        [1, c, t, period, loss * c * t]
        for c in (1, 2)
        for t in (1, 3)
        for period, loss in curve.items()
    ]
    ept = [["SummaryId", "EPCalc", "EPType", "ReturnPeriod", "Loss"], *rows]
    named = [
        ["SummaryId", "EPMethod", *ept[0][2:]],
        *([1, ["A_MEAN", "S_FULL"][r[1] - 1], "OEP" if r[2] == 1 else "AEP", *r[3:]] for r in rows),
    ]
    psept = [["SummaryId", "SampleId", *ept[0][2:]], *rows]
    for source, settings, factor in (
        (ept, None, 2),
        (named, None, 2),
        (ept, {"sample_type": 1}, 1),
        (psept, None, 1.5),
    ):
        found = column(u.RE_EP(u.RE_CAT(source, None, settings), [10, 20, 100, 5000]), "oep")
        assert found == approx(factor * np.array([200, 400, 900, 900]), rel=1e-4)
    with refused("the rows of the OEP"):
        u.RE_SCENARIO_MODEL(ept, None, {"where": "EPType = 3"})


def test_the_command_and_the_template_take_a_period_table(splt, tmp_path, capsys):
    sampled = ceded(splt.query("SampleId > 0")["Loss"]).sum() / PERIODS / SAMPLES
    splt.assign(Junk=1.5).to_csv(path := tmp_path / "splt.csv", index=False)
    out, flags = (
        tmp_path / "out.xlsx",
        ["--layer", "60 xs 40", "--columns", "Junk = ignore", "--read"],
    )
    assert main(["price", str(path), *flags, "--out", str(out)]) == 0
    said = capsys.readouterr().out
    assert all(each in said for each in ("over 1,200 years", "ignored", f"{sampled:#.4g}"))
    assert shown_rows(out, "Results")[0]["Expected recovery"] == approx(sampled)
    tables = {
        "Events": [list(splt), *splt.to_numpy().tolist()],
        "Layers": LAYER,
        "Views": None,
        "Quotes": None,
    }
    typed = {"Years in the table": PERIODS, "Where": "events: Period <= 150"}
    edit(template_path("cat-renewal"), tables, typed, out)
    assert main(["run", str(out), "--out", str(out)]) == 0
    half = means(splt).query("Period <= 150")["Loss"]
    assert shown_rows(out, "Results")[0]["Expected recovery"] == approx(ceded(half).sum() / PERIODS)
    assert shown_rows(out, "Reading")[0]["Read as"] == "period"
    assert main(["read", str(path), "--kind", "events"]) == 1
    assert "use RE_YLT" in capsys.readouterr().out


def test_picking_rows_does_not_change_how_many_samples_or_periods_there_are(splt):
    for where, count in (("SampleId = 4", 1), ("SampleId >= 3", 2)):
        wanted = splt.query(where.replace(" = ", " == "))["Loss"].sum() / PERIODS / count
        assert priced(u.RE_CAT(splt, None, {"where": where}), EVERYTHING)[0] == approx(wanted)
    selt = [["EventId", "SampleId", "Loss"], [1, 1, 200], [1, 2, 60], [2, 1, 80]]
    one = u.RE_ELT(selt, {"event_rate": 0.1, "where": "EventId = 2"})
    assert priced(one, EVERYTHING)[0] == approx(4)
    weighted = [
        ["Period", "Weight", "LOB", "Loss"],
        [1, 1, "a", 10],
        [2, 5, "a", 20],
        [3, 4, "b", 7],
    ]
    assert priced(u.RE_CAT(weighted, None, {"where": "LOB = a"}), EVERYTHING)[0] == approx(11)


def test_weights_that_are_too_rounded_to_count_by():
    rows = [["Period", "PeriodWeight", "Loss"], [1, 0.000003, 2e6], [299_990, 0.000003, 1e6]]
    assert priced(u.RE_YLT(rows, 300_000), EVERYTHING)[0] == approx(10)
    with refused("too rounded to tell"):
        u.RE_CAT(rows)


@pytest.mark.parametrize("label", ["All", "Everything"])
def test_a_line_that_is_the_sum_of_the_others_is_refused(label):
    parts = (("Res", 0.6), ("Com", 0.4), (label, 1))
    rows = [
        ["EventId", "LOB", "Rate", "Loss"],
        *([n, lob, 0.1, 50 * n * v] for n in (1, 2) for lob, v in parts),
    ]
    with refused("would count twice"):
        u.RE_ELT(rows)
    assert priced(u.RE_ELT(rows, {"where": f"LOB <> {label}"}), EVERYTHING)[0] == approx(15)


def test_an_aep_is_not_taken_for_an_oep_in_silence():
    points = [[10, 5], [100, 20]]
    titled = u.RE_SCENARIO_MODEL([["AEP curve"], ["RP", "Loss"], *points])
    assert "seems to be an AEP" in priced(titled)[1]
    with refused("the largest event (OEP) is needed"):
        u.RE_SCENARIO_MODEL([["RP", "AEP loss"], *points])
