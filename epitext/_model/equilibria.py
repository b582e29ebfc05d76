"""Equilibria with infection present, by the method of chapter 3.

Each nonlinear flow is given a name, which makes the equations linear. Once they are solved, each
flow is written as a force of infection times the pool that it acts on. What remains is one
polynomial equation for each distinct force.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import sympy as sp

from epitext._model import disease_free
from epitext._model.algebra.calculus import State, is_linear, is_zero, size
from epitext._model.algebra.linear import Row, expression_of, row_of, solve_linear, substitute
from epitext._model.algebra.polynomials import Solution, nonnegative, solve_equations
from epitext._model.algebra.tidy import tidy
from epitext._model.flows import Flow
from epitext._model.numerics.cache import remembered
from epitext._model.numerics.evaluate import (
    NOT_SEPARATE,
    Values,
    evaluate,
    exact,
    require,
    with_values,
)
from epitext._model.system import System
from epitext.errors import ModelError, NoClosedFormError

_MAX_FORCES = 6  # elimination does not finish with more
_MAX_SIZE = 200_000  # operations in one level: some hundreds of pages
_SHORT = 120  # a formula of this size is tidied in milliseconds

Rewrite = Callable[[sp.Expr], sp.Expr]


class Reduced(NamedTuple):
    """What is left of the equations once the linear ones are solved."""

    levels: State  # each compartment, in terms of the unknowns
    unknowns: list[sp.Symbol]  # flows that are still open, and then the forces
    equations: list[sp.Expr]  # each is 0 at an equilibrium
    forces: dict[sp.Expr, sp.Symbol]  # each force, such as I/N, and its name among the unknowns


def endemic_states(system: System, values: Values | None = None) -> list[State]:
    """All equilibria with infection, feasible or not."""
    problem = reduced(with_routes_added(system), values)
    if problem is None:
        return []
    states = []
    for root in solve_equations(problem.equations, problem.unknowns):
        state = state_at(system, problem, root)
        if any(level.has(*problem.unknowns) for level in state.values()):
            raise ModelError(NOT_SEPARATE)
        if state and state not in states:
            states.append(state)
    return states


def reduced(system: System, values: Values | None, shorten: Rewrite = sp.S) -> Reduced | None:
    """The method as far as its last equations, or None if infection plainly cannot last.

    ``shorten`` may put short names in the place of sums of parameters.
    """
    rates = _rates(system, values)
    states = [sp.Symbol(name) for name in _settling(system)]
    # Step 1: treat each nonlinear flow as known. The equations are then linear, so solve them.
    named, flows = _name_flows(rates, set(states))
    rows, totals = _linear_equations(system, values, [named.get(x, x) for x in rates], flows)
    solution = solve_linear([_rewritten(row, shorten) for row in rows], [states, flows])
    if solution is None or all(solution.get(sp.Symbol(name)) == {} for name in system.infected):
        return None
    sizes = {symbol: shorten(_total(system, group, values)) for symbol, group in totals.items()}
    solution = {x: _rewritten(row, lambda c: c.xreplace(sizes)) for x, row in solution.items()}

    def put_in(formula: sp.Expr) -> sp.Expr:
        return _put_in(solution, {*states, *flows}, shorten(formula))

    # Step 2: each of those flows is a force of infection, times the pool that it acts on.
    forces: dict[sp.Expr, sp.Symbol] = {}
    equations = []
    for rate, flow in named.items():
        scale, force, pool = force_and_pool(system, rates, rate)
        symbol = forces.setdefault(force, sp.Dummy("force"))
        equations.append(put_in(flow) - symbol * put_in(scale * pool))
    # Step 3: the forces that this solution produces must be the ones that were assumed.
    equations += [symbol - put_in(force) for force, symbol in forces.items()]
    free = [x for x in (*states, *flows) if x not in solution]
    if len(forces) > _MAX_FORCES or len(free) > 2 * _MAX_FORCES:
        raise NoClosedFormError
    levels = {x.name: put_in(x) for x in states}
    return Reduced(levels, [*free, *forces.values()], equations, forces)


def state_at(system: System, problem: Reduced, root: Solution) -> State:
    """The levels at a root, or nothing if they are undefined or hold no infection."""
    state = {name: level.xreplace(root) for name, level in problem.levels.items()}
    if any(level.has(sp.nan, sp.zoo) for level in state.values()):
        return {}
    state = {name: sp.S.Zero if is_zero(level) else level for name, level in state.items()}
    return state if any(state[name] != 0 for name in system.infected) else {}


@remembered
def formulas(system: System) -> list[State]:
    """The states made readable, without those that no positive parameters make feasible."""
    try:
        states = endemic_states(system)
        if any(max(map(size, state.values())) > _MAX_SIZE for state in states):
            raise NoClosedFormError
    except NoClosedFormError:
        raise NoClosedFormError(
            "No formula was found for the endemic equilibria of this model. "
            "Pass params to get them as numbers."
        ) from None
    states = [{name: tidy(level) for name, level in state.items()} for state in states]
    return [state for state in states if not any(map(_always_negative, state.values()))]


def numbers(system: System, values: Values) -> list[Values]:
    """The feasible states, most infected first. They are searched for if elimination fails."""
    require(system, values, system.parameters)
    try:
        feasible = filter(None, map(nonnegative, endemic_states(system, values)))
        states = [{name: float(level) for name, level in state.items()} for state in feasible]
    except NoClosedFormError:
        from epitext._model.guards.powers import check_roots
        from epitext._model.numerics.compile import Program
        from epitext._model.numerics.search import search_endemic

        groups = _closed_groups(system, values)
        totals = {tuple(group): float(_total(system, group, values)) for group in groups}
        sizes = disease_free.with_starts_of_one(system, values)
        scale = sum(disease_free.numbers(system, sizes).values()) or 1.0
        states = search_endemic(system, _settling(system), values, totals, scale)
        for state in states:
            levels = [state.get(name, 0.0) for name in system.compartments]
            check_roots(system, partial(Program.bind, values=values), levels)
    states = [state for state in states if any(state[name] for name in system.infected)]
    return sorted(states, key=lambda state: -sum(state[name] for name in system.infected))


@remembered
def with_routes_added(system: System) -> System:
    """The flows S -> E : a*S*A and S -> E : b*S*I are one, whose force is a*A + b*I."""
    flows = list(system.flows)
    first: dict[str, int] = {}  # the place of the first such flow with these ends
    for k in system.infections:
        flow = flows[k]
        if flow.source and sp.Symbol(flow.source) in sp.Mul.make_args(flow.rate):
            flows[k] = Flow(flow.source, flow.target, sp.S.Zero)
            j = first.setdefault(flow.ends, k)
            flows[j] = Flow(flow.source, flow.target, flows[j].rate + flow.rate)
    return replace(system, flows=flows)


def _name_flows(
    rates: list[sp.Expr], states: set[sp.Symbol]
) -> tuple[dict[sp.Expr, sp.Expr], list[sp.Symbol]]:
    """Each nonlinear rate by a name, and the names. Shares of one flow share one.

    p*b*S*I and (1 - p)*b*S*I become p*b*flow and (1 - p)*b*flow, so that their ratio is kept.
    """
    parts = {
        rate: sp.factor_terms(rate).as_independent(*states, as_Add=False)
        for rate in rates
        if not is_linear(rate, states)
    }
    factors = [factor for _, factor in parts.values()]
    names = {factor: sp.Dummy("flow") for factor in factors}
    named = {}
    for rate, (share, factor) in parts.items():
        named[rate] = share * names[factor] if factors.count(factor) > 1 else names[factor]
    return named, list(names.values())


def _linear_equations(
    system: System, values: Values | None, rates: list[sp.Expr], symbols: list[sp.Symbol]
) -> tuple[list[Row], dict[sp.Symbol, list[str]]]:
    """Each slope is 0. In a closed group one of these says nothing new, so its total stands in."""
    balance = system.balance(rates)
    rows = {x: row_of(balance[x], {*system.states, *symbols}) for x in _settling(system)}
    totals = {sp.Dummy("total"): group for group in _closed_groups(system, values)}
    for total, group in totals.items():
        rows[group[0]] = {sp.Symbol(name): sp.S.One for name in group} | {sp.S.One: -total}
    # Each compartment is solved for from its own equation where possible.
    return [{sp.Symbol(name): sp.S.Zero} | row for name, row in rows.items()], totals


def force_and_pool(
    system: System, rates: list[sp.Expr], rate: sp.Expr
) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """Split one of the rates: beta*S*I/N out of S is a scale beta, a force I/N and a pool S."""
    states = set(system.states)
    sources = [f.source for f, r in zip(system.flows, rates, strict=True) if f.source and r == rate]
    factors = sp.Mul.make_args(sp.factor_terms(rate))
    pools = [part for part in factors if part.free_symbols & states and is_linear(part, states)]
    # The pool is the flow's source, or else a remainder such as 1 - i - r.
    pools.sort(key=lambda part: ([str(part)] != sources[:1], 1 not in row_of(part, states)))
    pool = pools[0] if pools else sp.S.One
    scale, force = (sp.Mul(*factors) / pool).as_independent(*states, as_Add=False)
    return scale, force, pool


def _rewritten(row: Row, rewrite: Rewrite) -> Row:
    return {key: rewrite(coefficient) for key, coefficient in row.items()}


def _put_in(solution: dict[sp.Symbol, Row], unknowns: set[sp.Symbol], formula: sp.Expr) -> sp.Expr:
    """Put the linear solution into each linear part as a whole, so that a constant N is seen."""
    if is_linear(formula, unknowns):
        row = substitute(row_of(formula, unknowns), solution)
        return expression_of({key: tidy(c) if size(c) < _SHORT else c for key, c in row.items()})
    return formula.func(*(_put_in(solution, unknowns, part) for part in formula.args))


def _settling(system: System) -> list[str]:
    return [name for name in system.compartments if name not in system.counters]


def _rates(system: System, values: Values | None) -> list[sp.Expr]:
    return [with_values(flow.rate, values or {}) for flow in system.flows]


def _closed_groups(system: System, values: Values | None) -> list[list[str]]:
    """The groups of compartments whose total never changes."""
    names, equations = _settling(system), system.balance(_rates(system, values))
    groups = system.groups(names)

    def is_closed(group: list[str]) -> bool:
        slope = sp.Add(*(equations[name] for name in group))
        if group in mixed_groups(system) and not is_zero(slope):
            # Proportions that start with the sum 1 keep it, although another sum would change.
            first, *others = map(sp.Symbol, group)
            with suppress(ModelError):  # there may be no disease-free state
                slope = slope.xreplace({first: _total(system, group, values) - sum(others)})
        return bool(group) and is_zero(slope)

    # The rest may exchange people through flows that are written as a loss here and a gain there.
    closed = list(filter(is_closed, groups))
    rest = [name for name in names if not any(name in group for group in closed)]
    return [*closed, *filter(is_closed, [rest])]


@remembered
def mixed_groups(system: System) -> list[list[str]]:
    """The groups whose total changes by products of compartments, and not by the total alone.

    So it is in proportions, where deaths from the disease give s' + i' = (b - e*i)*(1 - s - i).
    """
    found = []
    for group in system.groups(_settling(system)):
        slope = sp.Add(*(system.equations[name] for name in group))
        first, *others = map(sp.Symbol, group)
        moved = {x: x / 2 for x in others} | {first: first + sp.Add(*others) / 2}
        if not (is_linear(slope, set(system.states)) or is_zero(slope.xreplace(moved) - slope)):
            found.append(group)
    return found


def _total(system: System, group: list[str], values: Values | None) -> sp.Expr:
    """The size of a closed group, which is the same with infection as without."""
    state = disease_free.state(system, values)
    total = tidy(sp.Add(*(state[name] for name in group)))
    return total if values is None else exact(evaluate(system, [total], values)[0])


def _always_negative(level: sp.Expr) -> bool:
    return size(level) < _SHORT and bool(sp.posify(level)[0].is_negative)
