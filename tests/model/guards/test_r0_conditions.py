"""The conditions under which R0 is defined."""

import pytest

import epitext as et
from epitext._common.formulas import equal
from epitext._model import parse_expression as formula
from epitext.errors import ModelError, ModelWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.ModelWarning")

VACCINE = "-> S : m*N; S -> I : b*S*I/N; S -> V : v*S; S -> : m*S; V -> : m*V; I -> : g*I"


def model(text, infected="I", **options):
    return et.Model(text.replace(";", "\n"), infected, **options)


def test_a_chosen_state_that_is_no_equilibrium_warns():
    chosen = model(VACCINE, disease_free={"S": "N"})
    params = {"m": 0.01, "N": 100, "b": 0.6, "g": 0.2}
    with pytest.warns(ModelWarning, match=r"not an equilibrium: S changes by -N\*v"):
        assert equal(chosen.r0(), formula("b/g"))
    with pytest.warns(ModelWarning, match="S changes by -2 a day"):
        assert chosen.r0(params | {"v": 0.02}) == pytest.approx(3)
    assert chosen.r0(params | {"v": 0}) == pytest.approx(3)
    with pytest.raises(ModelError, match="Change disease_free"):
        chosen.stability(params | {"v": 0.02})
    right = model(VACCINE, disease_free={"S": "m*N/(m + v)", "V": "v*N/(m + v)"})
    assert equal(right.r0(), formula("b*m/(g*(m + v))"))


@pytest.mark.parametrize("force", ["min(a*I, b*I)", "max(0, I)", "I*heaviside(I)"])
def test_a_rate_that_switches_at_the_first_case_has_no_r0(force):
    with pytest.raises(ModelError, match="no slope"):
        model(f"S -> I : S*{force}; I -> : I").r0()


def test_a_limit_of_unknown_sign_is_named_and_the_cure_works():
    text = "S -> I : b*S*I; I -> R : min(r*I, K*(1 - p))"
    with pytest.raises(ModelError, match=r"whether K\*\(1 - p\) is above 0.*a parameter in place"):
        model(text).r0()
    cured = model(text.replace("K*(1 - p)", "beds"))
    assert cured.r0({"b": 0.5, "r": 0.2, "beds": 7, "S_0": 1}) == pytest.approx(2.5)


@pytest.mark.parametrize("births", ["", "+ m N - m S"])
def test_infection_from_outside_can_be_switched_off(births):
    model = et.Model(f"S' = -b S F/N - c S I/N + g I {births}; I' = b S F/N + c S I/N - g I", "I")
    params = {"b": 1, "c": 0.5, "g": 0.2, "N": 100} | ({"m": 1} if births else {"S_0": 100})
    assert model.r0(params | {"F": 0}) == pytest.approx(2.5)
    assert model.stability(params | {"F": 0}).growth_rate == pytest.approx(0.3)
    assert model.sensitivity(params | {"F": 0})["b"] == 0
    with pytest.raises(ModelError, match="infection from outside.*the value 0"):
        model.r0(params | {"F": 2})
