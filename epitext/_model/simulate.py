"""Solve a model's ODEs, as in Chapter 2.

A compartment changes by what flows in, minus what flows out. That gives a slope for each count,
and scipy's solver follows the slopes as Euler's method does, but with steps of its own choosing.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial

import numpy as np
import pandas as pd
import sympy as sp

from epitext._common.arrays import Floats
from epitext._model.guards.powers import check_roots
from epitext._model.numerics.compile import Program
from epitext._model.numerics.evaluate import ROUNDING, Values
from epitext._model.running.integrate import (
    integrate,
    integrate_finely,
    integrate_roughly,
    may_return,
    smallest_count,
    tolerances,
)
from epitext._model.running.request import Request
from epitext._model.system import System
from epitext.errors import ModelError, SolverError

Totals = tuple[tuple[int, ...], ...]  # for each running total, the flows that it adds up

# Less than these is numerical error.
_BACKWARDS = 1e-6  # a negative flow, as a share of the largest flow
_BELOW_ZERO = 1e-7  # a negative count, as a share of the most that its compartment has held


def slopes_of(system: System, totals: Totals) -> Program:
    """The right-hand sides of the ODEs. A running total is one more, with inflows alone."""
    inflows = [sp.Add(*(system.flows[k].rate for k in total)) for total in totals]
    states = [*system.states, *(sp.Dummy() for _ in totals)]
    return Program([*system.equations.values(), *inflows], states)


class Simulator:
    """The equations of one model, each compiled once."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.rates = Program([flow.rate for flow in system.flows], system.states)
        self.switches = _switches(system)
        self._slopes = cache(partial(slopes_of, system))
        self._columns = cache(pd.Index)  # building an index of text is slow

    def follow(self, request: Request, totals: Totals, solver: Callable[..., Floats]) -> Floats:
        """The state at each time. The solver starts afresh in each period, and so misses none."""
        state = np.concatenate([request.initial, np.zeros(len(totals))])
        path = np.tile(state, (len(request.times), 1))
        for period in request.periods:
            begin, end, values = period
            first, last = request.times.searchsorted([begin, end], "right")
            inside = request.times[first:last]
            stops = np.concatenate([[begin], inside[inside < end], [end]])
            self.check_rates(values, state, begin)
            slope = request.bind(self._slopes(totals), period)
            rows = solver(slope, state, stops - begin)
            if request.timing and len(rows) < len(stops):
                rows = integrate_roughly(slope, state, stops - begin)
            counts = rows[:, : len(request.initial)]
            elapsed = stops[: len(rows)] - begin
            check_roots(self.system, partial(request.bind, period=period), counts.T, elapsed)
            self._check_counts(counts, stops, smallest_count(request.initial))
            path[first:last], state = rows[1 : len(inside) + 1], rows[-1]
            self.check_rates(values, state, end)
        counts = path[:, : len(request.initial)]
        np.maximum(counts, 0.0, out=counts)  # what is below 0 by now is the solver's error
        return path

    def solve(self, request: Request, totals: Totals) -> Floats:
        """Follow the slopes quickly, and again with more care if tiny numbers prove to matter."""
        infected = [self.system.compartments.index(name) for name in self.system.infected]
        atol, trusted = tolerances(request.initial, infected, len(totals))
        with suppress(SolverError):  # it may be tiny numbers that made it fail
            path = self.follow(request, totals, partial(integrate, atol=atol))
            ends = ((p, request.bind(self._slopes(totals), p)) for p in request.periods)
            if not may_return(request.times, path, infected, trusted, ends):
                return path
        return self.follow(request, totals, partial(integrate_finely, atol=atol, infected=infected))

    def simulate(self, request: Request) -> pd.DataFrame:
        path = self.solve(request, tuple(request.totals.values()))[request.shown]
        columns = self._columns(request.columns).copy()
        return pd.DataFrame(path, request.index(), columns, copy=False)

    def check_rates(self, values: Values, state: Floats, day: float) -> None:
        """Raise, naming the line, if a flow is undefined or runs backwards."""
        system = self.system
        state = np.maximum(state[: len(system.states)], 0.0)
        try:
            rates = self.rates.bind(values)(state, day)
        except (ArithmeticError, ValueError):
            with np.errstate(all="ignore"):
                floats = {name: np.float64(value) for name, value in values.items()}
                rates = self.rates.bind(floats, vector=True)(state, np.float64(day))
        for flow, place, rate in zip(system.flows, system.places, rates, strict=True):
            # Once a population has died out, its 0/0 is no flow.
            if not math.isfinite(rate) and not (day and math.isnan(rate)):
                raise ModelError(
                    f"{place}: the rate divides by zero or overflows on day {day:g}. Check for a "
                    "parameter that is 0, or a population that initial leaves empty."
                )
            is_transfer = flow.source and not system.from_odes
            if rate < 0 and is_transfer and rate < -_BACKWARDS * max(rates):
                raise ModelError(
                    f"{place}: the rate is negative on day {day:g}. Check its parameters, or "
                    "write it as two flows, one each way."
                )

    def _check_counts(self, counts: Floats, times: Floats, smallest: float) -> None:
        """Raise if the solver stopped short of the last time, or a compartment fell below zero."""
        if len(counts) < len(times):
            cause = (
                "a compartment grows without limit, a rate overflows, or everyone has died and a "
                "rate divides by zero. Check that each rate is per day, and that beta*S*I is "
                "divided by N if beta is per contact."
            )
            if self.switches:
                level = self.switches[0]
                cause = (
                    f"the likely cause is the switch heaviside({level}), which flips on and off "
                    "without end if each side drives the counts back to the other. Write a smooth "
                    f"one, (1 + tanh(({level})/width))/2, with a small width."
                )
            raise SolverError(f"The solver failed after day {times[len(counts) - 1]:g}: {cause}")
        if counts.min() >= 0:
            return
        allowed = _BELOW_ZERO * (counts.max(axis=0) + smallest) + ROUNDING * counts.max()
        for row, column in np.argwhere(counts < -allowed):
            name = self.system.compartments[column]
            raise SolverError(
                f"{name} falls below zero by day {times[row]:g}. Every flow out of {name} must "
                f"stop when it is empty: make its rate a multiple of {name}, or cap it with min()."
            )


def _switches(system: System) -> list[sp.Expr]:
    """The x of each heaviside(x) that the counts flip, and not time."""
    people = [x for x in system.states if x.name not in system.clocks]
    steps = system.rates.atoms(sp.Heaviside)
    return [step.args[0] for step in sp.ordered(steps) if step.has(*people)]
