"""Chapter 6: its derivations against the library's, and the changes that a student makes."""

import numpy as np
import pytest
import sympy as sp

from epitext.papers import north_cyprus as thesis
from tools import trial

NAME = "06-north-cyprus"


def after(text):
    return trial.as_printed(NAME).after(text)


def test_the_models_and_values_are_the_librarys():
    cell = after("with_births =")
    assert cell.params == thesis.ILLUSTRATIVE
    assert set(cell.model.flows) == set(thesis.model(demography=False).flows)
    assert set(cell.with_births.flows) == set(thesis.model().flows)


def test_r0_by_hand_is_the_thesiss_and_the_librarys():
    cell = after("relabelled =")
    assert sp.cancel(cell.R0 - cell.printed) == 0
    assert sp.factor(cell.model.r0() - cell.R0.subs(cell.exits)) == 0
    assert sp.cancel(cell.other_R0 - cell.printed) != 0
    assert sp.cancel(cell.relabelled - cell.printed) == 0


def test_routes_and_indices_by_hand_are_the_librarys():
    cell = after("indices =")
    routes = {name: float(r0) for name, r0 in cell.model.r0_by_route(cell.params).items()}
    for name in ("Q", "I1", "I2", "H"):
        assert cell.summary.infections[name] == pytest.approx(routes[name])
    assert cell.indices["delta2"] == pytest.approx(float(cell.by_hand))
    assert cell.indices["tau2"] == pytest.approx(routes["I1"] / sum(routes.values()))


def test_the_threshold_is_always_below_one():
    cell = after("threshold =")
    assert sp.cancel(cell.threshold - (1 - 1 / cell.R_0)) == 0
    assert cell.threshold.expand() < 1


def test_r0_includes_the_quarantine_of_a_quarter_of_the_exposed():
    cell = after("no_quarantine =")
    ours, bare = (float(cell.model.r0(values)) for values in (cell.params, cell.no_quarantine))
    # Without quarantine everyone reaches I1, and some go on to I2 and H.
    severe = 0.02 / 0.151
    in_hospital = 0.01 / 0.151 + severe * 0.2 / 0.25
    assert bare == pytest.approx(0.4 * (1 / 0.151 + 0.8 * severe / 0.25 + 0.05 * in_hospital / 0.1))
    assert ours == pytest.approx(0.75 * bare + 0.25 * (0.4 * 0.1 / 0.1 + 0.5 * bare))
    assert [round(1 - 1 / r0, 2) for r0 in (ours, bare)] == [0.61, 0.65]


def test_rt_passes_one_close_to_the_peak_of_cases():
    cell = after("free_numbers =")
    crossing = (cell.free_numbers.Rt < 1).idxmax()
    assert abs((cell.free.I1.idxmax() - crossing).days) <= 3


def test_the_epidemic_all_but_vanishes_instead_of_settling_at_the_equilibrium():
    cell = after("long_run =")
    (state,) = cell.states
    assert sum(float(state[name]) for name in cell.model.infected) == pytest.approx(100, abs=5)
    assert cell.infected_people[365:].max() < 0.02
    # With no infection, births close the gap between S and the full population at the rate mu.
    gap = cell.population - cell.long_run.S
    assert gap[3650] == pytest.approx(gap[365] * np.exp(-9 / 80), rel=1e-4)
    years_to_threshold = 1 + 80 * np.log(gap[365] / (cell.population - float(state["S"])))
    assert 20 < years_to_threshold < 50


def test_the_control_number_is_r0_at_the_days_beta():
    cell = after("free_numbers =")
    for day, beta in [("2020-03-23", 0.4), ("2020-03-24", 0.08), ("2020-07-01", 0.24)]:
        r0 = float(cell.model.r0(cell.params | {"beta": beta}))
        assert cell.managed_numbers.Rc[day] == pytest.approx(r0)
    assert (cell.managed_numbers.Rt / cell.managed_numbers.Rc).min() > 0.99


def test_the_endemic_state_by_hand_is_the_librarys():
    cell = after("daily = max(")
    (state,) = cell.states
    by_hand = [cell.daily * float(days) for days in cell.T_new]
    assert by_hand == pytest.approx([float(state[name]) for name in cell.model.infected])


def test_the_chance_of_severe_illness_gives_its_days():
    cell = after("Difference from T")
    assert sp.cancel(cell.answer / cell.b2 - cell.T[3]) == 0


@pytest.mark.archive
def test_excess_mortality_by_hand_is_the_librarys():
    cell = after("def total_excess")
    peak = cell.excess["Sweden"].excess.max()
    assert peak == pytest.approx(100 * (cell.week_15[2020] / cell.expected - 1))
    shaded = cell.total_excess([2020], 15, 45)
    for name, table in cell.excess.items():
        weeks = table.loc["2020-04-11":"2020-11-09"]
        excess = 100 * (weeks.deaths.sum() / weeks.expected.sum() - 1)
        assert shaded.loc[name].iloc[0] == pytest.approx(excess, abs=0.05)


@pytest.mark.archive
def test_the_baseline_changes_the_ranking_over_three_years_but_not_in_2020():
    total_excess = after("def total_excess").total_excess
    shaded = total_excess([2020], 15, 45)
    assert list(shaded.idxmax()) == ["Sweden", "Sweden"]
    assert (np.prod(shaded.to_numpy(), axis=1) < 0).sum() == 2
    assert list(total_excess([2020, 2021, 2022]).rank().loc["Sweden"]) == [1, 3]


@pytest.mark.archive
def test_the_neighbours_had_most_of_their_excess_after_2020():
    total_excess = after("def total_excess").total_excess
    first, later = total_excess([2020]), 2 * total_excess([2021, 2022])
    assert (later > first).drop("Sweden").all(axis=None)


@pytest.mark.changes
def test_exercise_1_can_be_done_by_changing_the_cell():
    check = 'answer = ...\net.check("6.1", answer)'
    solved = "answer = float(model.r0(params))\nassert round(answer, 2) == 2.5"
    assert trial.as_student(NAME).change(('"tau1": 0.1', '"tau1": 0'), (check, solved)) == ""


@pytest.mark.changes
@pytest.mark.parametrize(
    "edit",
    [
        ('"beta": 0.4', '"beta": 0.1'),
        ("theta1=0.05", "theta1=0"),
        ("= 0.2, 0.6", "= 0, 0.6"),
        ('"2020-07-01"', '"2021-03-01"'),
        ("I1 ->    : alpha1*I1", "I1 -> D : alpha1*I1"),
        ("    H  -> R  : delta4*H", "    H -> C : delta4*H\n    C -> R : delta4*C"),
    ],
)
def test_the_chapter_runs_after_a_change(edit):
    assert trial.as_student(NAME).change(edit) == ""
