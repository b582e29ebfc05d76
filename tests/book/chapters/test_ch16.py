"""Chapter 16: its results against published values, closed forms and simulations."""

from itertools import product

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

import epitext as et
from tools import trial

NAME = "16-vaccination"


def after(text):
    return trial.as_printed(NAME).after(text)


def test_the_reproduction_numbers_by_hand_are_the_librarys():
    cell = after("critical_rate =")
    assert sp.cancel(cell.Rv - cell.leaky.r0()) == 0
    assert sp.cancel(cell.Rv_waning - cell.waning.r0()) == 0
    assert cell.waning.r0({**cell.params, "phi": cell.critical_rate}) == pytest.approx(1)


def test_the_published_figures_for_measles_are_reproduced():
    assert list(after("verdicts =").verdicts.verdict) == ["reproduced"] * 4 + ["unavailable"]


@pytest.mark.parametrize(("efficacy", "coverage"), [(0.8, 0.6), (1, 0.48), (0.3, 1), (0.8, 0.9)])
def test_the_final_size_matches_a_simulation(efficacy, coverage):
    cell = after("kinds =")
    start = {"S": 1 - coverage, "V": coverage, "I": 1e-7}
    run = cell.leaky.simulate({**cell.disease, "epsilon": efficacy}, start, days=1500)
    assert cell.final_size(3, efficacy, coverage) == pytest.approx(run.R.iloc[-1], abs=1e-5)


def test_the_quadratic_and_the_condition_are_as_the_text_gives_them():
    c = after("a1_at_threshold =")
    leak = 1 - c.epsilon
    assert sp.expand(c.form.polynomial - c.quadratic) == 0
    assert sp.cancel(c.a2 - leak * c.beta**2) == 0
    assert sp.cancel(c.a1 - c.beta * (c.omega + leak * (c.phi + c.gamma - c.beta))) == 0
    assert sp.cancel(c.a0 - c.gamma * (c.phi + c.omega) * (1 - c.Rv_waning)) == 0
    slow = c.omega + leak * c.phi
    assert (
        sp.cancel(c.a1_at_threshold * slow - (slow**2 - leak * (1 - leak) * c.gamma * c.phi)) == 0
    )


def test_an_established_disease_persists_up_to_the_turning_point_and_no_further():
    cell = after("holding =")
    states = cell.waning.endemic_equilibria(cell.params)
    assert [state["I"] for state in states] == pytest.approx(sorted(cell.roots, reverse=True))
    for factor, persists in [(0.98, True), (1.02, False)]:
        params = {**cell.params, "phi": factor * cell.rates.max() / 365}
        run = cell.waning.simulate(params, {"S": 0.4, "I": 0.6}, days=5000)
        assert (run.I.iloc[-1] > 0.01) == persists


def test_there_is_no_backward_bifurcation_if_recovery_protects():
    cell = after("kinder =")
    for factor, states in [(0.98, 1), (1.02, 0)]:
        params = {**cell.params, "phi": factor * cell.critical_rate}
        assert len(cell.kinder.endemic_equilibria(params)) == states


@pytest.mark.parametrize(
    ("efficacy", "days", "backward"),
    [(0.8, 365, True), (0.9, 100, True), (0.8, 30, False), (0.99, 365, False), (1, 365, False)],
)
def test_the_sign_of_a1_says_whether_a_disease_outlasts_the_threshold(efficacy, days, backward):
    cell = after("holding =")
    coverage, leak, omega = cell.needed(3, efficacy), 1 - efficacy, 1 / days
    phi = omega * coverage / (1 - coverage)
    params = {**cell.disease, "epsilon": efficacy, "omega": omega, "phi": phi}
    assert bool(cell.a1.subs(params) < 0) == backward
    assert ((omega + leak * phi) ** 2 < leak * efficacy * params["gamma"] * phi) == backward
    run = cell.waning.simulate({**params, "phi": 1.005 * phi}, {"S": 0.4, "I": 0.6}, days=20_000)
    assert (run.I.iloc[-1] > 0.01) == backward


def test_the_kinder_model_is_forward_for_all_values_by_the_argument_in_the_text():
    c = after("kinder =")
    a2, a1, a0 = sp.Poly(c.kinder.endemic_polynomial().polynomial, c.I).all_coeffs()
    leak = 1 - c.epsilon
    assert sp.expand(a2 - c.a2) == sp.expand(a0 - c.a0) == 0
    assert sp.expand(a1 - c.beta * (c.omega + leak * c.phi + c.gamma - leak * c.beta)) == 0
    spare = c.beta / c.gamma * c.epsilon * c.omega / (c.phi + c.omega)  # never negative
    assert sp.cancel(c.kinder.r0() - leak * c.beta / c.gamma - spare) == 0


def test_the_disease_also_dies_out_if_infection_leaves_each_persons_protection_as_it_was():
    cell = after("kinder =")
    text = cell.waning.text.replace("V -> I", "V -> J").replace("*I\n", "*(I + J)\n", 2)
    model = et.Model(
        text + "\nJ -> V : gamma*J\nJ -> I : omega*J",
        infected=["I", "J"],
        disease_free=cell.waning.disease_free_state(),
    )
    for factor, persists in [(0.9, True), (1.1, False)]:
        params = {**cell.params, "phi": factor * cell.critical_rate}
        run = model.simulate(params, {"S": 0.4, "I": 0.6}, days=5000)
        assert (run.I.iloc[-1] > 1e-3) == persists


def test_ages_at_infection_match_simulated_lives():
    cell, rng, n = after("def infected_as_adults"), np.random.default_rng(1), 400_000
    infection = rng.exponential(1 / (cell.yearly["beta"] * cell.infected), n)
    caught = infection[(infection < rng.exponential(70, n)) & (rng.random(n) > 0.5)]
    mean = float(cell.mean_age.subs(cell.yearly).subs(cell.basic, 14))
    assert mean == pytest.approx(caught.mean(), rel=0.01)
    adults = np.sum((caught > 15) & (caught < 45)) / n
    assert cell.infected_as_adults(14, 0.5) == pytest.approx(adults, rel=0.02)


@pytest.mark.archive
@pytest.mark.parametrize("country", ["Kenya", "Sweden"])
def test_the_toll_matches_the_differential_equations(country):
    cell = after("def toll")
    N = cell.sizes[country]
    coverage = cell.share_out(0.2, cell.plans["60 and over"], N)
    assert coverage @ N == pytest.approx(0.2 * N.sum())
    rates = np.repeat([0.5, 1], [4, 12])[:, None] * cell.contacts[country]
    rates *= 2.5 / max(np.linalg.eigvals(rates).real)

    def slopes(_, state):
        new = state[:16] * (rates @ state[16:])
        return np.concatenate([-new, new - state[16:]])

    start = np.concatenate([1 - 0.8 * coverage, np.full(16, 1e-8)])
    end = solve_ivp(slopes, (0, 100), start, rtol=1e-8, atol=1e-14).y[:, -1]
    infected = N * (start - end)[:16]
    expected = [infected.sum(), infected @ cell.risks[country]]
    assert list(cell.toll(country, 2.5, 0.5, 0.8 * coverage)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.archive
def test_the_best_plans_are_those_of_bubar_and_others():
    compare = after("def compare").compare
    infections, deaths = compare("Infections"), compare("Deaths")
    for country in ("Kenya", "Sweden"):
        assert infections.loc[country, 2.5, 0.5].idxmax() == "20 to 49"
        assert deaths.loc[country, 2.5, 0.5].idxmax() == "60 and over"


@pytest.mark.archive
@pytest.mark.parametrize("country", ["Kenya", "Sweden"])
def test_the_old_come_first_unless_the_spreaders_doses_leave_rv_near_one(country):
    cell = after("queues = ")
    N, reversals = cell.sizes[country], []
    for r0, young, supply in product((1.3, 1.5, 2, 4), (0.5, 1), (0.02, 0.2, 0.5)):
        saved = {p: cell.prevented(country, r0, young, supply, q) for p, q in cell.queues.items()}
        best = max(saved, key=lambda plan: saved[plan]["Deaths"])
        if not best.startswith("60"):
            K = np.diag(np.where(cell.children, young, 1)) @ cell.contacts[country].T
            left = np.diag(1 - 0.8 * cell.share_out(supply, cell.queues[best], N)) @ K
            reversals.append(
                r0 * max(abs(np.linalg.eigvals(left))) / max(abs(np.linalg.eigvals(K)))
            )
    assert 0 < max(reversals) < 1.3


@pytest.mark.archive
def test_doses_go_down_the_queue():
    cell = after("queues = ")
    N = np.full(16, 100)
    given = cell.share_out(7 / 16, [cell.elderly, cell.adults], N)
    assert given == pytest.approx(cell.elderly + 0.5 * cell.adults)
    assert cell.share_out(2, [cell.children], N) == pytest.approx(np.ones(16))


def test_the_leaky_vaccine_does_worse_wherever_there_is_an_epidemic():
    final_size = after("def final_size").final_size
    r0, efficacy, coverage = np.meshgrid([1.5, 3, 10], [0.3, 0.6, 0.95], [0.2, 0.6, 1])
    leaky, other = final_size(r0, efficacy, coverage), final_size(r0, 1, efficacy * coverage)
    spreads = r0 * (1 - efficacy * coverage) > 1
    assert (leaky > other)[spreads].all()
    assert leaky[~spreads].max() < 1e-6


@pytest.mark.parametrize(("efficacy", "days"), list(product((0.7, 0.9), (365, 3650))))
def test_removing_takes_much_more_than_keeping_out_with_other_vaccines(efficacy, days):
    cell = after("holding =")
    params = {**cell.params, "epsilon": efficacy, "omega": 1 / days}
    rates = sp.lambdify(cell.I, cell.holding.subs(params))(cell.levels)
    assert rates.max() > 1.5 * rates[0] > 0


def test_a_disease_that_cannot_spread_needs_no_vaccine():
    assert after("def needed").needed(0.8, 0.8) == 0


def test_the_draws_give_what_the_text_says_within_their_sampling_error():
    cell = after("ranking =")
    assert (cell.low, cell.high) == pytest.approx((0.516, 1.617), rel=0.07)
    assert np.mean(cell.outcome < 1) == pytest.approx(0.613, abs=0.035)
    assert list(cell.ranking["PRCC"]) == pytest.approx(
        [0.81, -0.51, -0.83, -0.75, 0.94, 0], abs=0.12
    )
    assert cell.outcome[0] == pytest.approx(cell.waning.r0(dict(cell.sample.iloc[0, :5])))
    local = [1, -1, -32 / 13, -32 / 117, 32 / 117, 0]  # from (16.3), with a coverage of 8/9
    assert list(cell.ranking["Local index"]) == pytest.approx(local)


def test_waning_comes_first_only_while_it_is_least_known():
    cell = after("ranking =")
    middle = cell.params["omega"]
    sample = cell.sample.assign(omega=middle * (cell.sample.omega / middle) ** np.emath.logn(5, 2))
    outcome = cell.rv_of(sample)
    assert abs(cell.prcc(sample, outcome, "omega")) < abs(cell.prcc(sample, outcome, "epsilon"))


def test_the_hypercube_uses_each_slice_once_and_the_prcc_has_a_second_route():
    cell = after("ranking =")
    for name, factor in cell.factors.items():
        position = (np.log(cell.sample[name] / cell.params[name]) / np.log(factor) + 1) / 2
        assert sorted((position * cell.draws).astype(int)) == list(range(cell.draws))
    inverse = np.linalg.inv(cell.sample.assign(outcome=cell.outcome).corr("spearman"))
    partial = -inverse[-1] / np.sqrt(inverse[-1, -1] * np.diag(inverse))
    assert list(cell.ranking["PRCC"]) == pytest.approx(partial[:-1])
    assert list(cell.ranking.abs().idxmax()) == ["epsilon", "omega"]


@pytest.mark.changes
@pytest.mark.parametrize(
    "edit",
    [
        ("phi_per_year = 8", "phi_per_year = 0"),
        ("efficacy = 0.8", "efficacy = 1"),
        ("R0 = 3", "R0 = 0.8"),
    ],
)
def test_the_chapter_runs_after_a_change(edit):
    assert trial.as_student(NAME).change(edit) == ""
