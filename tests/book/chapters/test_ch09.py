import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp

from epitext.papers import kenya_by_sex as kenya
from tools import trial

NAME = "09-kenya-by-sex"


def after(text):
    return trial.as_printed(NAME).after(text)


def vanishes(formula):
    return sp.expand(sp.numer(sp.together(formula))) == 0


def test_the_models_and_values_are_the_librarys():
    x = after("params = dict(chosen)")
    assert x.people.equations() == kenya.model().equations()
    ours, library = x.rescaled.equations(), kenya.rescaled_model().equations()
    assert ours.keys() == library.keys()
    assert all(vanishes(ours[name] - library[name]) for name in library)
    assert x.params == kenya.ILLUSTRATIVE


def test_the_papers_bound_on_quarantine_is_derived():
    x = after("true_slope = ")
    assert x.bound == x.q_0 * sp.exp(-x.t * sum(sp.symbols("theta_1 delta_M2")))
    assert vanishes(x.rise * x.bound - sp.sympify("gamma_1*(h_m*l_m + (1 - h_m)*i_m)"))


def test_the_papers_rescaling_leaves_out_a_share_of_the_susceptibles_of_each_sex():
    x = after("differences = {}")
    force = "Symbol('beta')*(l_m + eta_1*i_m + eta_2*l_f + eta_3*i_f)"
    expected = dict.fromkeys(x.derived, 0)
    expected["l_m"] = sp.sympify(f"(1 - Psi)*(1 - epsilon_M)*{force}")
    expected["l_f"] = sp.sympify(f"Psi*(1 - epsilon_F)*{force}")
    assert all(vanishes(x.differences[name] - expected[name]) for name in expected)


def test_the_papers_bound_needs_the_susceptible_fractions_to_start_at_zero_or_above():
    x = after("params = dict(chosen)")
    assert x.ds_m_at_zero == sp.sympify("delta_M1*i_m + delta_M2*q_m + theta_1*q_m")
    slopes = sp.Matrix(list(x.printed.values())).subs(x.params | {"Psi": 0.5})
    function = sp.lambdify([x.t, sp.symbols(list(x.printed))], list(slopes))

    def lowest(q_m):
        """The lowest that any fraction goes, and the lowest ratio of q_m to its bound."""
        start = dict.fromkeys(x.printed, 0) | {"q_m": q_m, "l_f": 0.1}
        run = solve_ivp(function, (0, 5), list(start.values()), rtol=1e-9, atol=1e-12)
        bound = q_m * np.exp(-(x.params["theta_1"] + x.params["delta_M2"]) * run.t)
        return run.y.min(), (run.y[list(start).index("q_m")] / bound).min()

    assert lowest(q_m=0.5) == (0, 1)
    fraction, ratio = lowest(q_m=0.9)
    assert fraction == pytest.approx(-0.00915, abs=1e-5)
    assert ratio < 0.999


def test_the_papers_fits_meet_its_conditions_but_for_one_row():
    x = after("conditions = ")
    assert sum((~met).sum() for met in x.conditions.values()) == 1


def test_tables_1_and_2_summarise_the_last_five_fits():
    x = after("summaries = {}")
    for sex in x.sexes:  # some cells have only three significant digits
        np.testing.assert_allclose(x.summaries[sex].T, np.sort(kenya.scenarios(sex), 0), rtol=5e-3)


def test_the_other_solution_has_the_fitted_inflow_and_reverses_the_sexes():
    x = after("infectious = {}")
    for sex in x.sexes:
        inflow, table = x.assumed_gamma[sex] * x.infectious[sex], x.days[sex]
        np.testing.assert_allclose(inflow, kenya.daily_fit(sex).inflow, rtol=1e-5)
        predicted = inflow * kenya.POPULATION[sex] / table.cases - table.theta - table.delta
        assert ((predicted - table.growth) ** 2).sum() < x.published[sex].squared_error.sum()
    assert x.ahead.mean() > 0.9


def test_the_projections_are_the_librarys():
    x = after("in_people = ")
    for (sex, name), day in zip(x.six.index, x.read_on, strict=True):
        path = kenya.projections(sex)[name]
        assert x.plateau[sex, name] == pytest.approx(path.iloc[-1], rel=1e-9)
        assert x.exact_q[sex, name] == pytest.approx(path[day], rel=1e-9)
    assert (abs(x.in_people.printed - x.in_people["from its q"]) < 2).all()


def test_the_default_tolerance_errs_by_percents_and_a_lower_one_cures_it():
    x = after("rough = ")
    tight = solve_ivp(
        lambda t, q: x.inflow.to_numpy() - x.removal.to_numpy() * q,
        (89, 179),
        x.first,
        t_eval=x.exact.index,
        atol=1e-12,
    )
    rough_error, tight_error = (abs(run.y.T / x.exact - 1).max().max() for run in (x.rough, tight))
    assert rough_error > 0.05
    assert tight_error < 0.005


def test_each_step_of_the_derivation_holds():
    x = after("share_found = ")
    assert vanishes(x.K.det())
    assert all(map(vanishes, x.gaps.values()))
    assert vanishes(x.characteristic - x.shifted.det() * (1 - x.g))
    assert vanishes(x.susceptible - 1 / (1 + (1 - x.eps) * x.T * x.lam))


def test_the_growth_rate_is_the_librarys_and_makes_g_one():
    x = after("growth = eigenvalues")
    state = dict.fromkeys(x.people.compartments, 0) | x.sizes
    assert x.growth == pytest.approx(x.people.stability(x.params, state).growth_rate)
    assert float(x.g.subs(x.in_full).subs(x.params).subs(x.z, x.growth)) == pytest.approx(1)


def test_the_endemic_equilibrium_is_the_librarys_and_is_stable():
    x = after("doubled = ")
    for sex, meanings in x.groups.items():
        for name, formula in x.at_rest.items():
            ours = float(formula.subs(meanings).subs(x.params).subs(x.lam, x.root))
            assert ours == pytest.approx(2 * float(x.endemic[f"{name}_{sex}"]))
    assert x.rescaled.stability(x.doubled, x.endemic).stable


def test_the_number_at_large_falls_first_by_quarantine_and_later_only_by_deaths():
    x = after("at_large = {}")
    for name, values in x.stories.items():
        run = x.people.simulate(values, x.start, days=250)
        at_large = x.at_large[name].sum(axis=1)
        of_the_living = at_large / run.sum(axis=1)
        assert of_the_living[200] < 0.9 * of_the_living[at_large.idxmax()]
        assert of_the_living[250] == pytest.approx(of_the_living[200], rel=0.01)
        assert at_large[250] < 0.97 * at_large[200]


def test_the_stories_have_the_same_reports_and_opposite_majorities():
    x = after("at_large = {}")
    for values in x.stories.values():
        end = x.people.simulate(values, x.start, days=60, totals=x.found).iloc[-1]
        assert end.males / (end.males + end.females) == pytest.approx(x.share, abs=1e-3)
    assert [day.males[60] > day.females[60] for day in x.at_large.values()] == [True, False]


def test_the_slow_decline_after_the_peak_comes_from_deaths():
    x = after("at_large = {}")
    no_deaths = {name: 0 for name in x.params if name.startswith("delta")}
    for name, values in x.stories.items():
        total = x.at_large[name].sum(axis=1)
        assert total[250] < 0.98 * total[200]
        run = x.people.simulate(values | no_deaths, x.start, days=400)
        total = run[["L_M", "I_M", "L_F", "I_F"]].sum(axis=1)
        assert total[400] == pytest.approx(total[350], rel=1e-3)


def test_thirty_thousand_tests_tell_the_stories_apart_nine_times_in_ten():
    x = after("positives = ")
    rng = np.random.default_rng(1)
    positives = rng.binomial(30_000, 1 / 1000, size=200_000)
    shares = [table.males[60] / table.loc[60].sum() for table in x.at_large.values()]
    exposed, missed = (np.mean(rng.binomial(positives, p) > positives / 2) for p in shares)
    assert min(exposed, 1 - missed) > 0.9
    assert x.majority == pytest.approx(missed, abs=0.003)  # over four standard errors


@pytest.mark.changes
@pytest.mark.parametrize(
    "edit",
    [("Q_M -> S_M : theta_1", "Q_M -> R_M : theta_1"), ('"gamma_2": 0.25', '"gamma_2": 0')],
)
def test_an_immune_class_or_a_rate_of_zero(edit):
    assert trial.as_student(NAME).change(edit) == ""


@pytest.mark.changes
def test_with_no_transmission_no_story_gives_the_reported_share():
    assert "reported share" in trial.as_student(NAME).change(('"beta": 0.25', '"beta": 0'))
