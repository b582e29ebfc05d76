"""Check the conditions of the next-generation method, and name the likely slip if one fails."""

from typing import TYPE_CHECKING

import sympy as sp

from epitext._model.algebra.calculus import Linearisation, is_finite, is_linear, is_zero
from epitext._model.algebra.graph import reach
from epitext._model.flows import Flow
from epitext._model.numerics.cache import remembered
from epitext._model.numerics.evaluate import ROUNDING, Values, evaluate
from epitext._model.structure.names import spelling_hint
from epitext._model.system import System
from epitext.errors import ModelError

if TYPE_CHECKING:
    from epitext._common.arrays import Floats

TYPED = 1e-3  # flows balance to this share at a state that was typed with four digits
_SOLVED = 1e-6  # and a flow that is itself 0 there, to this share of its terms
_NO_DECAY = 1e-14  # a rate of decay that is this share of the largest rate is rounding error


def check_flows(system: System, near: Linearisation) -> None:
    """With nobody infected, nobody may enter or leave infection."""
    ill = set(system.infected)
    for flow, place in zip(system.flows, system.places, strict=True):
        if ill.isdisjoint(flow[:2]):
            continue
        value, gradient = near(flow.rate)
        if not all(map(is_finite, [value, *gradient.values()])) or _has_kink(flow.rate, near):
            raise ModelError(
                f"{place}: the rate has no slope at the disease-free state, so R0 is not defined. "
                "Avoid powers of an infected compartment, division by an empty one, and a min, "
                "max or heaviside that switches when nobody is infected."
            )
        for switch in value.atoms(sp.Min, sp.Max):
            if sp.S.Zero in switch.args:  # as when min(r*I, a - b) becomes min(0, a - b)
                limit = next(side for side in switch.args if side != 0)
                raise ModelError(
                    f"{place}: R0 depends on whether {limit} is above 0, which the formula does "
                    f"not show. Write a parameter in place of {limit}, and give that its value."
                )
        others = [x for x in gradient if flow.target in ill and x.name not in ill]
        drivers = [x.name for x in others if not is_zero(gradient[x])]
        if not is_zero(value) or drivers:
            fault = _never_stops(system, flow, drivers[0] if is_zero(value) else "")
            raise ModelError(f"{place}: {fault}{spelling_hint(system, flow.rate.free_symbols)}")


def check_matrices(system: System, F: sp.Matrix, V: sp.Matrix) -> None:
    """There must be new infections, and every infected compartment must lead out in the end."""
    if not F.values():
        ways_in = (flow.ends for flow in system.flows if flow.target in system.infected)
        example = min(ways_in, default="S -> I")  # one from outside, if there is one
        raise ModelError(
            "No flow makes new infections when the infected are few, so R0 is not defined. Check "
            "the list infected, and that the rate of infection has one of them as a factor, to the "
            f'first power. Or name the flow, as in new_infections=["{example}"].'
            + spelling_hint(system, system.parameters)
        )
    names = system.infected
    moves = [(names[i], names[j]) for i, j in V.todok() if i != j and V[j, j] != 0]  # to, from
    exits = [
        x for j, x in enumerate(names) if V[j, j] != 0 and not is_zero(sp.Add(*V[:, j].values()))
    ]
    stuck = sorted(set(names) - reach(exits, moves), key=names.index)
    if stuck:
        last = [x for x in stuck if all(x != source for _, source in moves)] or stuck
        raise ModelError(
            f"There is no way out of infection from {', '.join(last)}, so R0 would be "
            f'infinite. Add a flow such as "{last[0]} -> : gamma*{last[0]}", or take '
            f"{last[0]} out of infected if it never passes infection on."
        )


def check_numbers(system: System, F: "Floats", V: "Floats") -> None:
    """No flow may be negative, and without new infections the infected must dwindle."""
    import numpy as np

    names = system.infected
    negative_infections = np.less(F, -ROUNDING * abs(F).max())
    negative_moves = V - np.diag(np.diag(V)) > ROUNDING * abs(V).max()
    for i, j in np.argwhere(negative_infections | negative_moves):
        cure = "Check that fractions lie between 0 and 1 and that no rate is negative."
        moves = list(dict.fromkeys(flow.ends for flow in system.infection_flows if flow.source))
        if moves and any(flow[:2] == (None, names[i]) for flow in system.infection_flows):
            cure = (
                f"If the flow '-> {names[i]}' is growth or division, and no infection, give Model "
                f"new_infections={moves}."
            )
        raise ModelError(
            f"With these values, more people in {names[j]} means fewer entering {names[i]}, so "
            f"the next-generation method does not apply. {cure}"
        )
    decay, modes = np.linalg.eig(V)
    if decay.real.min() <= _NO_DECAY * abs(V).max():
        name = names[abs(modes[:, decay.real.argmin()]).argmax()]
        raise ModelError(
            f"With these values there is no way out of {name}, or it fills faster than it "
            "empties even without new infections, so R0 is not defined. Raise its exit rate."
        )


def imbalance(system: System, point: Values, scales: "Floats") -> str:
    """What changes at a point, if anything. ``scales`` is the size of each equation's terms."""
    rates = evaluate(system, [flow.rate for flow in system.flows], point)
    for name, scale in zip(system.compartments, scales, strict=True):
        signed = [
            rate * ((flow.target == name) - (flow.source == name))
            for flow, rate in zip(system.flows, rates, strict=True)
        ]
        allowed = TYPED * sum(map(abs, signed)) + _SOLVED * scale + ROUNDING * scales.max()
        if abs(sum(signed)) > allowed and name not in system.counters:
            return f"{name} changes by {sum(signed):.3g} a day"
    return ""


@remembered
def powers(system: System) -> list[str]:
    """Parameters such as the p of I^p, on whose value it depends whether there is a slope."""
    infected = set(map(sp.Symbol, system.infected))
    found = system.rates.atoms(sp.Pow)
    exponents = sp.Tuple(*(power.exp for power in found if power.base.has(*infected)))
    return [name for name in system.parameters if exponents.has(sp.Symbol(name))]


def _has_kink(rate: sp.Expr, near: Linearisation) -> bool:
    """Whether a switch is on the point of switching, as that of min(a*I, b*I) is at I = 0."""
    for switch in rate.atoms(sp.Min, sp.Max, sp.Heaviside):
        sides = switch.args[:1] + (sp.S.Zero,) if isinstance(switch, sp.Heaviside) else switch.args
        if len({near(side)[0] for side in sides}) < len(sides) and any(near(x)[1] for x in sides):
            return True
    return False


def _never_stops(system: System, flow: Flow, driver: str) -> str:
    """Why a flow needs nobody infected. ``driver`` is empty now, but would set it going."""
    if flow.source in system.infected and not driver:
        return (
            f"people leave {flow.source} even when it is empty. A flow is in people per day, so "
            f"multiply the rate by {flow.source}."
        )
    entries = [f.rate for f in system.flows if f.source and f.target == flow.source]
    by_contact = not all(is_linear(rate, set(system.states)) for rate in entries)
    name = driver or (flow.source if by_contact else "")
    if name:
        return (
            f"people in {name} fall ill, or infect others, without any contact with the "
            f"infected compartments. Add {name} to infected if they carry the infection; if not, "
            "multiply the rate by an infected compartment."
        )
    return (
        "this flow goes on when nobody is infected, so there is no disease-free state and no "
        "R0. If it is infection from outside, remove it or give its parameter the value 0. "
        "If not, multiply the rate by an infected compartment, or check the list infected."
    )
