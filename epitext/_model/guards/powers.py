"""Refuse an answer in which a rate takes a root of a negative number.

A solver is allowed to try such a state, and is told that the root is 0. It may not stay there.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from epitext._model.numerics.cache import remembered
from epitext._model.numerics.compile import Program
from epitext._model.system import System
from epitext.errors import ModelError

_OVERSHOOT = 1e-5  # a base may be this far below 0, as a share of its terms, by the solver's error


@remembered
def roots_in(system: System) -> list[tuple[str, sp.Expr, Program]]:
    """Each power that may not be whole, and whose base may be negative.

    It comes as its line, its base, and a program for the base, its terms' size and the exponent.
    """
    found = []
    for flow, place in zip(system.flows, system.places, strict=True):
        for power in sp.ordered(flow.rate.atoms(sp.Pow)):
            base, exponent = power.args
            if exponent.is_Integer or sp.posify(base)[0].is_nonnegative:
                continue
            scale = sp.Add(*(sp.Abs(term, evaluate=False) for term in sp.Add.make_args(base)))
            found.append((place, base, Program([base, scale, exponent], system.states)))
    return found


def check_roots(system: System, bind: Callable, states: Any, times: Any = 0) -> None:
    """``bind`` gives a program its parameters. ``states`` has a row for each compartment."""
    for place, base, program in roots_in(system):
        function = bind(program, vector=True)
        with np.errstate(all="ignore"):
            level, scale, exponent = function(np.maximum(states, 0), times)
        if np.any((level < -_OVERSHOOT * np.max(scale)) & (exponent % 1 != 0)):
            raise ModelError(
                f"{place}: the rate is not a real number, because {base} turns negative under a "
                f"root or a power that is not whole. Check the values, or write max(0, {base})."
            )
