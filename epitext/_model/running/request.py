"""The arguments that `simulate` and `sample` share, checked once."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import sympy as sp

from epitext._common.checks import whole_number
from epitext._common.warn import warn
from epitext._model.flows import TIME
from epitext._model.guards.population import warn_of_other_start
from epitext._model.guards.unsure_flows import warn_of_unsure_flows
from epitext._model.guards.values import read_periods, read_state
from epitext._model.numerics.compile import Program
from epitext._model.running.timing import Timing
from epitext._model.steps import Period, amount, date_of
from epitext._model.structure.names import select
from epitext._model.system import System
from epitext.errors import ModelError, ModelWarning

MAX_CELLS = 100_000_000  # numbers in one result: 800 MB
_INSTANT = 1e-9  # days: times closer than this differ only by rounding


class Request:
    """One simulation. It is solved at ``times``, and ``shown`` picks the rows of the result."""

    def __init__(
        self,
        system: System,
        params: Any,
        initial: Any,
        days: Any,
        start: Any,
        totals: Any,
        every: Any = 1,
    ) -> None:
        self.system = system
        self.days = whole_number(days, "days", error=ModelError)
        self.start = None if start is None else date_of(start)
        self.periods = read_periods(system, params, self.days, self.start)
        self.initial = np.array(read_state(system, initial, "initial"))
        warn_of_other_start(system, self.periods[0].values, self.initial)
        if not isinstance(totals or {}, Mapping):
            raise ModelError('totals must be a dict, such as {"infections": "S -> I"}.')
        self.totals = {name: select(system, fs, "totals") for name, fs in (totals or {}).items()}
        for name in set(self.totals) & set(system.compartments):
            raise ModelError(f"totals names a column {name!r}, which is a compartment. Rename it.")
        self.columns = (*system.compartments, *self.totals)
        if self.totals:
            warn_of_unsure_flows(system, self.periods[0].values, sum(self.totals.values(), ()))

        self.every = amount(every, "every")
        if not _INSTANT <= self.every <= self.days:
            raise ModelError(f"every is {every!r}. Give a number of days above 0, up to {days}.")
        if self.days / min(self.every, 1) * len(self.columns) > MAX_CELLS:
            cure = "Use fewer days, or a larger every." if self.every < 1 else "Use fewer days."
            raise ModelError(f"The result would have over {MAX_CELLS:,} numbers. {cure}")
        self.times = np.arange(self.days + 1.0)
        self.shown: Any = slice(None, None, int(self.every))
        if self.every % 1:
            wanted = np.arange(int(self.days / self.every + _INSTANT) + 1) * self.every
            wanted = wanted.round(12).clip(max=self.days)
            self.times = np.union1d(self.times, wanted)
            self.shown = self.times.searchsorted(wanted)

        self.timing = None
        if system.clocks or (system.timed and "t" not in self.periods[0].values):
            self.timing = Timing(system, self.periods, self.initial)
            self.periods = [part for period in self.periods for part in self.timing.cut(period)]
        elif system.timed and _is_time(system, self.periods[0].values["t"]):
            warn(
                "params gives t, so the rates stand still in this run. Leave t out to let time "
                "pass. Only R0, equilibria and stability need it.",
                ModelWarning,
            )

    def bind(self, program: Program, period: Period, *, vector: bool = False) -> Callable[..., Any]:
        """A function of the state, and of the time since the period began."""
        if self.timing:
            return self.timing.bind(program, period, vector=vector)
        return program.bind(period.values, vector=vector)

    def index(self) -> pd.Index:
        if self.every % 1 == 0 and self.start is None:
            return pd.RangeIndex(0, self.days + 1, int(self.every), name="day")
        if self.every % 1 == 0:
            return pd.date_range(self.start, periods=self.days + 1, name="date")[self.shown]
        days = pd.Index(self.times[self.shown], name="day")
        if self.start is None:
            return days
        return (self.start + pd.to_timedelta(days, unit="D").round("us")).rename("date")


def _is_time(system: System, value: float) -> bool:
    """Whether a given t can hardly be a rate: it is in a sine, or is 0 in any function."""
    kinds = (sp.sin, sp.cos) if value else (sp.Function, sp.Pow, sp.Min, sp.Max)
    return any(part.has(TIME) for part in system.rates.atoms(*kinds))
