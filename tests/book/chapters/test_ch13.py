"""Chapter 13's own calculations equal the library's, and its conclusions hold as stated."""

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import stats

from epitext import datasets, forecast
from tools import trial

NAME = "13-judging-forecasts"
CURVES = ["modified exponential", "logistic", "Gompertz"]


def after(text):
    return trial.as_printed(NAME).after(text)


def test_the_baselines():
    v = after("def trend_rule")
    history = datasets.table("palestine-cases").total_cases
    assert v.naive(history, 40) == pytest.approx(forecast.naive(history, 40).to_numpy())
    doubled = np.cumsum([5] + [1] * 7 + [2] * 7)
    assert v.trend_rule(doubled, 14)[[6, 13]] == pytest.approx([26 + 28, 26 + 56])
    from_nothing = np.cumsum([5] + [0] * 7 + [2] * 7)
    assert v.trend_rule(from_nothing, 7) == pytest.approx(v.naive(from_nothing, 7))


@pytest.mark.parametrize("name", CURVES[1:])
def test_a_derived_curve_solves_its_equation_and_is_the_librarys(name):
    v = after("curves = {")
    wave = v.waves[name]
    assert sp.simplify(wave.diff(v.t) - v.slopes[name].subs(v.w, wave)) == 0
    assert sp.simplify(wave.diff(v.t, 2).subs(v.t, v.m)) == 0
    y = 500 + sp.lambdify(v.t, wave.subs({v.K: 9000, v.r: 0.15, v.m: 30}))(np.arange(60))
    assert list(v.curves[name](y).params.values()) == pytest.approx([500, 9000, 0.15, 30], rel=1e-5)


def test_the_score_by_hand_is_the_librarys():
    v = after("interval_score = (120")
    assert v.by_hand == pytest.approx(v.score)


@pytest.mark.archive
def test_a_backtest_is_the_loop():
    v = after("runs, errors =")
    for origin in v.origins[:5]:
        history = v.totals["Poland"][:origin].iloc[-28:]
        replayed = v.runs["logistic"].forecast["Poland", origin, 7]
        assert replayed == pytest.approx(v.methods["logistic"](history, 7).iloc[-1])


@pytest.mark.archive
@pytest.mark.parametrize("every", [4, pytest.param(1, marks=pytest.mark.changes)])
def test_the_conclusions_do_not_depend_on_the_spacing_of_the_origins(every):
    v = after("runs, errors =")
    runs = v.runs
    if every != v.every:
        origins = pd.date_range(v.first_origin, v.last_origin, freq=f"{every}D")
        runs = {name: v.replay(method, v.totals, origins) for name, method in v.methods.items()}
    relative = after("def relative").relative
    errors, logs = pd.DataFrame(), pd.DataFrame()
    for name, run in runs.items():
        errors[name] = (run.observed - run.forecast).abs()
        expected, reported = (run.forecast - run.latest).clip(lower=0), run.observed - run.latest
        logs[name] = np.log((expected + 1) / (reported + 1).clip(lower=1)).abs()

    assert set(errors.groupby("horizon").mean().loc[8:].idxmin(axis=1)) == {"trend rule"}
    shown = [7, 14, 28]
    by_logs = relative(logs, "horizon").loc[shown]
    won = errors.lt(errors.naive, axis=0).groupby("horizon").mean().loc[shown]
    assert by_logs["trend rule"].max() < 1 < by_logs[CURVES].min(axis=None)
    assert won[CURVES].max(axis=None) <= 0.5 < won["trend rule"].min()

    fortnight = errors.xs(14, level="horizon")
    assert relative(fortnight, "country").loc["Switzerland", CURVES].min() > 1.3
    converged = runs["logistic"].converged.xs(14, level="horizon")
    assert 0.4 < 1 - converged.mean() < 0.5
    split = relative(fortnight, converged.map({True: "converged", False: "failed"}))
    assert split.logistic["converged"] < split["trend rule"]["converged"]
    assert split["trend rule"]["failed"] == pytest.approx(0.5, abs=0.05)


@pytest.mark.archive
def test_with_a_short_window_the_curves_win_at_one_week_and_no_later():
    v = after("short = {")
    curves = [table.drop(columns="trend rule") for table in v.short.values()]
    worse = np.maximum(*curves)
    assert worse.loc[7].max() < 1 < worse.loc[[14, 28]].min(axis=None)
    for scores, short in zip((v.errors, v.log_errors), curves, strict=True):
        rule = v.relative(scores, "horizon")["trend rule"]
        assert (rule[[14, 28]] < short.loc[[14, 28]].min(axis=1)).all()


@pytest.mark.archive
def test_with_a_short_window_the_logistic_does_worse_than_the_gompertz():
    v = after("short = {")
    run = v.replay(v.methods["logistic"], v.totals, v.origins, window=15)
    misses = [(run.observed - run.forecast).abs(), v.log_error(run)]
    for logistic, others in zip(misses, (v.short_errors, v.short_logs), strict=True):
        lead = (logistic - others["Gompertz"]).groupby("horizon").mean()
        assert (lead[v.shown] > 0).all()


@pytest.mark.archive
@pytest.mark.changes
@pytest.mark.parametrize(("window", "start"), [(42, "2020-09-01"), (28, "2021-01-01")])
def test_no_curve_wins_from_two_weeks_on_with_a_longer_window_or_fresh_data(window, start):
    v = after("def relative")
    origins = pd.date_range(start, periods=30, freq="4D")
    errors = pd.DataFrame()
    for name, method in v.methods.items():
        run = v.replay(method, v.totals, origins, window=window)
        errors[name] = (run.observed - run.forecast).abs()
    scores = v.relative(errors, "horizon").loc[[14, 28]]
    assert scores["trend rule"].max() < 1 < scores[CURVES].min(axis=None)


@pytest.mark.archive
@pytest.mark.parametrize("start", ["2020-09-01", "2020-09-15", "2020-10-01"])
def test_before_the_peak_no_start_of_the_fit_finds_the_ceiling(start):
    v = after("logistic = final_total")
    for name in CURVES[1:]:
        curve = v.curves[name](v.poland[start:"2020-10-13"])
        share = (curve.params["a"] + curve.params["K"]) / v.poland.iloc[-1]
        assert not (curve.converged and 1 / 3 < share < 3)


@pytest.mark.archive
def test_most_of_the_fitted_weeks_rise_is_missing_from_the_archives_series():
    v = after("week = palestine")
    table = v.palestine_table["2020-04-12":"2020-04-19"]
    assert (np.ptp(table), np.ptp(v.week)) == (159, 48)


def test_no_misstated_centre_or_spread_improves_the_score():
    v = after("outcomes = stats")

    def score(shift, spread):
        centre = v.centre + shift
        stated = {p: stats.norm.interval(p, centre, spread) for p in (0.5, 0.8, 0.95)}
        return forecast.weighted_interval_score(v.outcomes, centre, stated).mean()

    tried = [(shift, spread) for shift in (-10, 0, 10) for spread in (90, 100, 110)]
    assert min(tried, key=lambda pair: score(*pair)) == (0, 100)


@pytest.mark.archive
@pytest.mark.changes
def test_other_countries_and_other_dates():
    run = trial.as_student(NAME)
    four, autumn = '["Poland", "Belgium", "Czechia", "Switzerland"]', '"2020-09-01", "2020-12-31"'
    assert run.change((four, '["Kenya"]'), (autumn, '"2020-06-01", "2020-08-15"')) == ""
    assert run.change((four, '["Vietnam"]'), (autumn, '"2020-03-15", "2020-05-15"')) == ""
