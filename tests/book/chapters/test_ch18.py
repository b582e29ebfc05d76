from types import FunctionType

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq, minimize

from epitext._common.formulas import equal
from epitext._exercises import key_of
from tools import trial

NAME = "18-places-and-networks"


def after(text):
    return trial.as_printed(NAME).after(text)


def test_the_printed_matrix_is_the_derived_one_and_the_librarys():
    names = after("K = (F")
    f = names.m / (names.gamma + 2 * names.m)
    printed = sp.diag(names.rho1, names.rho2) * sp.Matrix([[1 - f, f], [f, 1 - f]])
    rates = {"beta1": names.rho1 * names.gamma, "beta2": names.rho2 * names.gamma}
    assert all(map(equal, printed, names.K))
    assert all(map(equal, printed, names.places.next_generation_matrix().subs(rates)))


def test_a_sink_echoes_its_source_until_travel_stops():
    names = after("closure =")
    assert names.local / names.arrivals == pytest.approx(0.8 / (1 - 0.8), rel=0.03)
    growth = np.log(names.run.loc[25] / names.run.loc[15])
    assert growth["I2"] == pytest.approx(growth["I1"], rel=0.03)
    assert (names.run["I1"].idxmax(), names.closed["I2"].idxmax()) == (45, 30)


def test_a_border_moves_the_wave_and_leaves_its_height():
    names = after("no_border =")
    later = names.places.simulate(names.with_border(0.999), names.start, days=160)["I2"]
    assert later.max() == pytest.approx(names.no_border["I2"].max(), rel=0.01)
    assert later.idxmax() > names.no_border["I2"].idxmax() + 28


def test_the_runs_bear_out_the_delay_and_the_escape_within_their_error():
    days = after("take_offs =").take_offs
    assert days[0.9].median() - days[0].median() == pytest.approx(np.log(10) / 0.2, abs=3)
    assert 4 < days[0.99].median() - days[0].median() - np.log(100) / 0.2 < 13
    final_size = brentq(lambda z: 1 - np.exp(-2 * z) - z, 0.1, 1)
    for cut, runs in days.items():
        escape = np.exp(-(1 - cut) * 100 * 5 * final_size / 2)
        error = np.sqrt(escape * (1 - escape) / len(runs))
        assert np.isinf(runs).mean() == pytest.approx(escape, abs=4 * error + 1e-6)


def test_a_border_that_closes_after_the_first_spark_buys_much_less():
    names = after("no_border =")
    sparks = (names.travel * names.no_border["I1"]).cumsum() / 2
    late = names.et.Steps({0: names.travel, int((sparks > 1).idxmax()): names.travel / 10})
    run = names.places.simulate({**names.with_border(0), "m": late}, names.start, days=160)
    assert 0 < run["I2"].idxmax() - names.no_border["I2"].idxmax() < np.log(10) / 0.2 / 2


def test_travel_can_end_an_epidemic_with_few_journeys_only_at_a_weak_source():
    share = sp.lambdify(sp.symbols("rho_1 rho_2"), key_of("18.2").answer())
    for source, sink in [(1.01, 0.1), (1.2, 0.7), (1.9, 0.05)]:
        f = share(source, sink)
        K = np.diag([source, sink]) @ [[1 - f, f], [f, 1 - f]]
        assert max(abs(np.linalg.eigvals(K))) == pytest.approx(1)
        assert 1 - 1 / source <= f < 0.5
    assert share(1.01, 0.1) < 0.011


@pytest.mark.archive
def test_returns_are_counted_as_a_plain_loop_counts_them():
    names = after("first_look =")
    counts = names.reports["Mold"].tolist()
    lost = [n for n in range(3, len(counts) - 5) if not any(counts[n - 3 : n])]
    weeks = names.lost_weeks("Mold", names.cities, at_least=10)
    assert weeks["source"].tolist() == [names.cities.iloc[n - 2] for n in lost]
    assert weeks["returned"].tolist() == [
        counts[n] > 0 and sum(counts[n : n + 6]) >= 10 for n in lost
    ]


@pytest.mark.archive
def test_what_the_prose_says_of_the_returns():
    names = after("ranks = {")
    by_town = names.same_month.groupby(["busy", "town"])["returned"].mean()
    assert list(names.towns[(by_town[True] < by_town[False])[names.towns]]) == ["Halesworth"]
    assert names.by_shift.idxmax() == 0
    assert names.by_shift[[-2, 2]].round(1).tolist() == [1.3, 1.4]
    ranks = names.pd.DataFrame(names.ranks).T
    assert ranks.loc[["Bedwellty and Cardiff", "Halesworth and Cardiff"]].max(axis=None) <= 2


@pytest.mark.archive
@pytest.mark.filterwarnings("ignore:divide by zero")  # a town with no return in a quiet week
def test_no_distant_pair_ranks_better_than_the_one_shown():
    names = after("ranks = {")
    rules = [{}, {"silence": 8}, {"at_least": 10}]
    totals = {
        (town, city): sum(names.rank(town, city, **rule) for rule in rules)
        for town in names.towns
        for city in names.reports.columns.difference(names.towns)
    }
    best = sorted(totals, key=totals.get)[:2]
    assert best == [("Bedwellty", "Cardiff"), ("Halesworth", "Cardiff")]
    returns = names.all_towns(names.cities).groupby("town")["returned"].sum()
    assert returns.max() == 60


@pytest.mark.archive
def test_the_returns_hang_on_no_one_town_no_trend_and_no_hidden_chain():
    names = after("ranks = {")
    weeks, cities = names.same_month, names.cities
    assert min(names.ratio(weeks[weeks["town"] != town]) for town in names.towns) > 1.6
    level = cities / cities.rolling(209, center=True, min_periods=52).mean()
    assert names.ratio(names.all_towns(level)) > 1.6
    assert names.ratio(names.all_towns(cities, silence=26)) > 1.6


@pytest.mark.archive
def test_returns_caused_by_the_earlier_cases_alone_give_the_later_ones_the_observed_ratio():
    names, rng = after("made_up ="), np.random.default_rng(1)
    assert names.by_later.index.equals(names.same_month.index)
    worlds = rng.random((100, len(names.chance))) < names.chance
    ratios = [names.ratio(names.by_later.assign(returned=world)) for world in worlds]
    assert np.mean(ratios) == pytest.approx(names.ratio(names.by_later), abs=0.12)

    # The regression is not deceived in those worlds.
    found = np.mean([names.logistic_regression(names.both, w)[0][:2] for w in worlds[:16]], axis=0)
    assert found == pytest.approx([0.29, 0], abs=0.08)


@pytest.mark.archive
def test_the_regression_is_at_the_maximum_and_its_errors_hold_with_whole_years_as_the_units():
    names = after("made_up =")
    X, y = names.both, names.returned

    def cost(b):
        return np.logaddexp(0, X @ b).sum() - y @ X @ b

    assert minimize(cost, names.b).fun == pytest.approx(cost(names.b), abs=1e-6)
    assert names.b[:2] / np.log(2) == pytest.approx([0.39, 0.04], abs=0.005)

    p = names.expit(X @ names.b)
    scores = names.pd.DataFrame(X * (y - p)[:, None]).groupby(names.year.to_numpy()).sum()
    influence = np.linalg.solve(X.T * p * (1 - p) @ X, scores.to_numpy().T)
    assert np.linalg.norm(influence[:2], axis=1) == pytest.approx(names.errors[:2], rel=0.15)


@pytest.mark.archive
@pytest.mark.parametrize(("rule", "ahead"), [({"silence": 8}, 4), ({"at_least": 10}, 4), ({}, 8)])
def test_the_earlier_cases_matter_and_the_later_do_not_under_other_rules(rule, ahead):
    names = after("made_up =")
    weeks = names.all_towns(names.cities.shift(-2 - ahead), **rule)
    earlier = names.cities.shift(2)[weeks.index]
    X = names.inputs(weeks, np.log2(earlier), np.log2(weeks["source"]))
    b, errors, _ = names.logistic_regression(X, weeks["returned"].to_numpy())
    assert b[0] / errors[0] > 2 > 1 > abs(b[1] / errors[1])


def test_the_formula_for_a_network_counts_the_links_left_at_the_end_of_a_link():
    names = after("outbreaks =")
    ends = names.large["Uneven"].ravel()
    degree = np.bincount(ends)
    by_formula = names.on_network.subs({"T": 1, "mean": degree.mean(), "variance": degree.var()})
    assert [float(by_formula), names.links_left] == pytest.approx([(degree[ends] - 1).mean()] * 2)


def test_outbreaks_start_at_the_thresholds_and_the_curves_cross():
    outbreaks = after("outbreaks =").outbreaks
    assert outbreaks.loc[0.06, "Uneven"] < 0.01 < 0.05 < outbreaks.loc[0.12, "Uneven"]
    assert outbreaks.loc[0.28, "Even"] < 0.01 < 0.2 < outbreaks.loc[0.38, "Even"]
    assert (outbreaks.loc[0.44:, "Even"] > outbreaks.loc[0.44:, "Uneven"]).all()
    assert outbreaks.loc[0.5, "Even"] == pytest.approx(key_of("18.5").answer(), abs=0.02)
    assert outbreaks["Ring"].max() < 0.1


def test_households_as_clustered_as_the_ring_have_a_threshold_near_a_half():
    names = after("households =")
    rng, links = np.random.default_rng(1), names.households
    assert (np.bincount(links.ravel()) == 4).all()
    below, above = (names.largest_outbreak(links, T, rng) for T in (0.42, 0.55))
    assert below < 0.03 < 0.2 < above


def test_the_published_threshold_is_reproduced_as_closely_as_the_prose_says():
    names = after("claim =")
    assert names.et.judge([names.claim]).verdict.item() == "reproduced"
    assert names.claim.tolerance == pytest.approx(0.01, abs=0.003)


def test_equal_illnesses_cross_the_grid_at_the_exact_threshold_of_a_half():
    rng = np.random.default_rng(1)

    def equal_illness(x, y, infected, rng):
        around = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]
        return [(rng.exponential(), neighbour) for neighbour in around]

    printed = after("crossings =").cross
    cross = FunctionType(printed.__code__, {**printed.__globals__, "links_from": equal_illness})
    T = np.array([cross(15, rng)[0] for _ in range(225)])
    kept = 1 - np.exp(-T / (1 - T))
    assert kept.mean() == pytest.approx(0.5, abs=4 * kept.std() / 15)


def test_the_core_follows_the_formula_and_is_the_source():
    names = after("in_the_core =")
    c, shares = np.array([30, 1.5]), np.array([0.02, 0.98])
    ends = c * shares / (c @ shares)
    K = 0.6 / 4 * np.outer(ends, c)
    assert names.core.r0(names.sti) == pytest.approx(0.6 / 4 * (c**2 @ shares) / (c @ shares))
    assert K[0, 0] > 1 > K[1, 1]

    choosy = 0.6 * (np.outer(ends, c) + np.diag(c)) / 2  # half of all partners are from within
    evenly, aimed = (max(abs(np.linalg.eigvals(choosy / g))) for g in ([4.06, 4.06], [7, 4]))
    assert evenly > 1.5 * aimed > 1.5


@pytest.mark.changes
@pytest.mark.archive
@pytest.mark.parametrize(
    "edit",
    [
        ("mainland, island = 2.0, 0.8", "mainland, island = 0.8, 2.0"),
        ("travel = 0.0001", "travel = 0"),
        ("size < 100_000", "size < 30_000"),
        ("silence=8", "silence=12"),
        ("tests = 0.06", "tests = 0"),
    ],
)
def test_a_student_changes(edit):
    assert trial.as_student(NAME).change(edit) == ""
