from itertools import combinations

import numpy as np
import pytest
import sympy as sp
from scipy.signal import find_peaks
from scipy.stats import hypergeom

from epitext._common.formulas import equal
from tools import trial

NAME = "17-recurrent-epidemics"


def after(text):
    return trial.as_printed(NAME).after(text)


def test_the_derived_equilibrium_is_the_librarys():
    names = after("S_star =")
    (state,) = names.sirs.endemic_equilibria()
    for name, ours in [("S", names.S_star), ("I", names.I_star)]:
        assert equal(ours, state[name].subs(sp.Symbol("beta"), names.beta))


def test_simulated_waves_have_the_derived_period():
    names = after("determinant =")
    peaks, _ = find_peaks(names.path["I"])
    period = 2 * np.pi / float(names.determinant.subs(names.values)) ** 0.5
    assert np.diff(peaks)[-1] == pytest.approx(period, rel=0.01)


def test_both_solvers_give_the_textbooks_two_year_cycle():
    names = after("def is_yearly")
    runs = names.by_amplitude[np.isin(names.amplitudes, [0.05, 0.1])]
    assert list(names.is_yearly(runs)) == [True, False]
    assert [runs[1].max(), names.last_years.max()] == pytest.approx([0.002274] * 2, rel=2e-3)


def test_falling_births_act_in_opposite_ways_at_the_two_values_of_r0():
    names = after("by_births = {}")
    ends = np.isin(names.birth_rates, [15, 22])
    assert list(names.is_yearly(names.by_births[17][ends])) == [True, False]
    assert list(names.is_yearly(names.by_births[30][ends])) == [False, True]


@pytest.mark.archive
def test_what_the_prose_says_of_the_cities_and_the_claims():
    names = after("claims = [")
    yearly = names.cities["Period, early"] < 1.5
    assert (yearly.iloc[-5:].sum(), yearly.iloc[:-5].sum(), len(yearly)) == (3, 1, 11)
    assert (names.cities["Period, late"].round() == 2).all()
    assert (names.cities["Births, late"] > 16.5).sum() == 9
    assert list(names.et.judge(names.claims).verdict) == ["convention", "reproduced", "convention"]
    assert names.fade_outs(names.pd.Series([0, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0])) == 2


@pytest.mark.archive
def test_the_later_peaks_are_harmonics_and_the_epidemics_keep_to_the_calendar():
    names = after("tall, _ =")
    for span in ("1950 to 1964", "Pulses"):
        strength = names.spectra[span]
        tallest = strength.iloc[find_peaks(strength)[0]].nlargest(3)
        assert list(tallest.index) == pytest.approx([2, 1, 2 / 3], rel=0.01)
    dates = names.counts.index[names.tall]
    assert list(dates.year) == list(range(1951, 1964, 2))
    assert dates.month.max() == 4


@pytest.mark.archive
def test_no_early_span_links_births_to_yearly_cycles_beyond_chance():
    names, chances = after("luck ="), []
    for last in ("1948", "1949", "1950", "1951"):
        yearly = names.by_city(slice("1944", last))["Period"] < 1.5
        chances.append(hypergeom.sf(yearly.tail(5).sum() - 1, 11, yearly.sum(), 5))
    assert min(chances) == chances[1] == pytest.approx(1 / 5, abs=0.005)
    assert [row[-1] for row in names.rows.values()] == pytest.approx(chances, abs=0.005)
    draws = [sum(city < 5 for city in four) for four in combinations(range(11), 4)]
    assert chances[1] == pytest.approx(np.mean(np.array(draws) >= 3))


@pytest.mark.archive
def test_londons_births_were_in_the_window_for_under_a_decade_and_rose_again():
    names = after("def critical_size")
    rate = names.census.loc["London", "birth rate"].loc[1944:]
    window = names.birth_rates[~names.is_yearly(names.by_births[30])]
    assert 5 < rate.between(window.min(), window.max()).sum() < 10
    assert rate.loc[1962:].min() > rate.loc[1944:1949].mean()


@pytest.mark.archive
def test_the_critical_size_lies_on_the_line_from_cardiff_to_hull():
    names = after("def critical_size")
    line = np.polyfit(names.size[["Cardiff", "Hull"]], names.per_year[["Cardiff", "Hull"]], 1)
    assert np.polyval(line, names.critical_size(3)) == pytest.approx(0.5)


def test_the_time_a_in_the_period_is_close_to_the_wait_for_infection():
    names = after("waning = ")
    for params in (names.measles, names.waning):
        wait = 1 / (params["beta"] * float(names.sirs.endemic_equilibria(params)[0]["I"]))
        resupply, r0 = params["mu"] + params["omega"], float(names.sirs.r0(params))
        assert wait == pytest.approx(1 / (resupply * (r0 - 1)), rel=0.02)


@pytest.mark.archive
@pytest.mark.parametrize("years", [slice("1944", "1954"), slice("1955", "1964")])
def test_the_critical_size_is_a_few_hundred_thousand_in_each_decade(years):
    names = after("def critical_size")
    reports = names.reports[years]
    for weeks in (2, 3, 4):
        rate = names.fade_outs(reports, weeks)[names.size.index] / (len(reports) * 7 / 365.25)
        assert rate[names.size < 100_000].min() > 0.5 > rate[names.size > 500_000].max()


def test_without_resupply_there_is_one_wave():
    names = after("path = ")
    run = names.sirs.simulate({**names.measles, "mu": 0}, {"S": 0.1, "I": 1e-4, "R": 0.8999}, 3650)
    assert len(find_peaks(run["I"], height=1e-7)[0]) == 1


def test_a_small_push_doubles_the_period_only_near_two_years_and_the_product_decides():
    names = after("def is_yearly")
    r0, births = np.array([(12, 20), (30, 20), (20, 30), (17, 20), (34, 10), (10, 34)]).T
    period = 2 * np.pi * np.sqrt(13 / 365 / (births / 1000 * (r0 - 1)))
    assert period == pytest.approx([2.5, 1.6, 1.6, 2.1, 2.1, 2.1], abs=0.05)
    assert list(names.is_yearly(names.settle(r0, 0.1, births))) == [True] * 3 + [False] * 3


@pytest.mark.changes
def test_a_disease_that_cannot_persist_is_refused():
    assert "cannot persist" in trial.as_student(NAME).change(("r0 = 17", "r0 = 0.8"))


@pytest.mark.changes
@pytest.mark.archive
@pytest.mark.parametrize(
    "edit",
    [
        ('town = "London"', 'town = "Halesworth"'),
        ('slice("1944", "1949")', 'slice("1946", "1952")'),
        ("amplitude = 0.1", "amplitude = 0"),
        ("    R ->   : mu*R\n", "    R ->   : mu*R\n    I -> D : 0.0001*I\n    D ->   : mu*D\n"),
    ],
)
def test_a_student_changes(edit):
    assert trial.as_student(NAME).change(edit) == ""


@pytest.mark.archive
def test_single_years_are_more_often_lowest_near_new_year_than_in_september():
    names = after("lows =")
    months = names.lows.dt.month
    assert months.isin([12, 1]).sum() > len(months) / 2 > months.eq(9).sum()
    assert 36 <= names.quietest <= 39
