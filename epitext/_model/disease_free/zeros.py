"""Take out of a model what a parameter of 0 switches off.

Formulas take each parameter to be above 0. As a rule they hold at 0 too, but not for infection
from outside, such as spillover, nor for a limit such as the beds in min(r*I, beds).
"""

from dataclasses import replace

import sympy as sp

from epitext._model.algebra.calculus import for_positive_symbols
from epitext._model.disease_free.before_infection import rates_at
from epitext._model.flows import TIME, Flow
from epitext._model.numerics.cache import remembered
from epitext._model.numerics.evaluate import Values
from epitext._model.system import System


def without_zeros(system: System, values: Values) -> System:
    """The model with 0 written in for each such parameter that is 0."""
    names = _able_to_switch_off(system) if 0 in values.values() else []
    zeros = tuple(x for x in names if values.get(x.name) == 0)
    return _written_in(system, zeros) if zeros else system


@remembered
def _able_to_switch_off(system: System) -> list[sp.Symbol]:
    rates = rates_at(system, {sp.Symbol(x): sp.S.Zero for x in system.infected})
    entering = [x for f, x in zip(system.flows, rates, strict=True) if f.target in system.infected]
    return sorted(sp.Tuple(*entering, *_switches(system)).free_symbols - {TIME}, key=str)


@remembered
def _written_in(system: System, zeros: tuple[sp.Symbol, ...]) -> System:
    point = dict.fromkeys(zeros, sp.S.Zero)
    # min(r*I, 0) is just 0.
    point |= {x: for_positive_symbols(x.xreplace(point)) for x in _switches(system)}
    return replace(system, flows=[Flow(a, b, rate.xreplace(point)) for a, b, rate in system.flows])


def _switches(system: System) -> list[sp.Expr]:
    """Each min, max and heaviside that depends on the infected."""
    found = system.rates.atoms(sp.Min, sp.Max, sp.Heaviside)
    return [switch for switch in found if switch.has(*map(sp.Symbol, system.infected))]
