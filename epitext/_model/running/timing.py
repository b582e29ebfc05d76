"""Cut time into periods within which no rate can do anything sudden.

A solver with long steps would miss a short pulse. So every part of a rate that depends on time
alone is scanned for the moments at which it turns or crosses zero. Between two such moments it
only rises or only falls, so its two ends tell all that it does.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp

from epitext._common.arrays import Floats
from epitext._model.flows import TIME
from epitext._model.numerics.cache import remembered
from epitext._model.numerics.compile import Program
from epitext._model.steps import Period
from epitext._model.system import System

_SCANS_PER_DAY = 16  # enough to see both turns of a daily cycle
_FEWEST_SCANS, _MOST_SCANS = 4096, 200_000  # fewer save no time, and more take seconds
_HALVINGS = 34  # these narrow the gap between two scans to less than an instant
_INSTANT = 1e-9  # days: times closer than this are one moment
_SHORTEST = 1e-7  # days: a change within this is a jump, which no halving makes smaller
_NUDGE = 1e-6  # days: a part rises if it is higher this much later
_ROUNDING = 1e-13  # the error of a part, as a share of its largest value
_STILL = 1e4  # a part that changes by less than this many rounding errors needs no cut


class Timing:
    """How the rates of one simulation depend on time, through t or through clocks."""

    def __init__(self, system: System, periods: list[Period], initial: Floats) -> None:
        self._parts, speeds = _programs(system)
        self._noise = np.zeros((1, 1))  # each part's rounding error, from its largest value so far
        self._rows = [system.compartments.index(name) for name in system.clocks]
        self._edges = [0.0, *(period.end for period in periods)]
        ticks = [np.multiply(speeds.bind(x)(), end - begin) for begin, end, x in periods]
        self._readings = np.cumsum([initial[self._rows], *ticks], axis=0).T

    def clocks(self, time: Any) -> list[Any]:
        """What each clock shows."""
        return [np.interp(time, self._edges, readings) for readings in self._readings]

    def bind(self, program: Program, period: Period, *, vector: bool = False) -> Callable[..., Any]:
        """A function of the state, and of the time since the period began, that stays within it."""
        function = program.bind(period.values, vector=vector)
        margin = min(_INSTANT, (period.end - period.begin) / 2)
        first, last = period.begin + margin, period.end - margin

        def within(state: Floats, elapsed: Any) -> Any:
            time = period.begin + elapsed
            time = np.clip(time, first, last) if vector else min(max(time, first), last)
            if self._rows:
                state = state.copy()
                for row, reading in zip(self._rows, self.clocks(time), strict=True):
                    state[row] = reading
            return function(state, time)

        return within

    def cut(self, period: Period, change: float = 1.0) -> list[Period]:
        """Shorter periods, in each of which a part changes by at most this share of its range."""
        begin, end, values = period
        function = self._parts.bind(values, vector=True)

        def parts(times: Floats) -> Floats:
            return np.array(np.broadcast_arrays(times, *function(self.clocks(times), times)))

        scans = int(np.clip(_SCANS_PER_DAY * (end - begin), _FEWEST_SCANS, _MOST_SCANS))
        grid = np.linspace(begin, end, scans + 1)
        with np.errstate(all="ignore"):
            sizes = abs(np.nan_to_num(parts(grid), posinf=0, neginf=0)).max(axis=1, keepdims=True)
            self._noise = np.maximum(self._noise, _ROUNDING * sizes)
            moments = _landmarks(parts, grid, self._noise)
            moments = moments[(moments > begin + _INSTANT) & (moments < end - _INSTANT)]
            edges = np.array([begin, *moments[np.diff(moments, prepend=begin) > _INSTANT], end])
            while change < 1:  # halve each period in which some part changes too much
                levels = np.nan_to_num(parts(edges)[1:], posinf=0, neginf=0)
                allowed = change * np.ptp(levels, axis=1) + _STILL * self._noise[1:, 0]
                steep = (allowed < abs(np.diff(levels)).T).any(axis=1)
                steep &= np.diff(edges) > _SHORTEST
                if not steep.any():
                    break
                edges = np.union1d(edges, (edges[:-1] + edges[1:])[steep] / 2)
        return [Period(a, b, values) for a, b in pairwise(edges.tolist())]


def _landmarks(parts: Callable[[Floats], Floats], grid: Floats, noise: Floats) -> Floats:
    """The times at which a part, or its slope, changes sign: seen on a grid, and then bisected."""

    def signs(times: Floats) -> Floats:
        level = parts(times)
        rise = parts(times + _NUDGE) - level
        return np.vstack([np.where(abs(x) > noise, np.sign(x), 0) for x in (level, rise)])

    seen = signs(grid)
    row, cell = np.nonzero(np.diff(seen))
    low, high = grid[cell], grid[cell + 1]
    for _ in range(_HALVINGS if len(cell) else 0):
        middle = (low + high) / 2
        same = signs(middle)[row, np.arange(len(row))] == seen[row, cell]
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    return np.unique(high)


@remembered
def _programs(system: System) -> tuple[Program, Program]:
    """The parts of the rates that depend on time alone, and the speed of each clock.

    In b*(1 + a*cos(w*t))*S*I, the parts are t, w*t, its cosine, a times that, and the bracket.
    """
    clocks = [sp.Symbol(name) for name in system.clocks]
    people = set(system.states) - set(clocks)
    times = {TIME, *clocks} - people
    parts = set()
    for node in system.rates.atoms(sp.Expr):
        if node.is_Add or node.is_Mul:
            kept = [part for part in node.args if not part.free_symbols & people]
            node = node.func(*(part for part in kept if node.is_Add or part.free_symbols & times))
        if node.free_symbols & times and not node.free_symbols & people:
            parts.add(node)
    speeds = [system.equations[name] for name in system.clocks]
    return Program(sorted(parts, key=sp.default_sort_key), clocks), Program(speeds)
