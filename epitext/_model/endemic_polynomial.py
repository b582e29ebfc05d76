"""The endemic equilibrium as a paper prints it.

This is the method of `equilibria.py`, stopped before its last equation is solved, and with a
short name for each total rate of leaving.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import sympy as sp

from epitext._common.latex import latex
from epitext._common.spelling import spelt_out
from epitext._model.algebra.calculus import Shorthand, State, is_linear, size
from epitext._model.algebra.linear import row_of, solve_linear
from epitext._model.algebra.polynomials import UNSOLVED, solve_equations
from epitext._model.algebra.tidy import bracketed, one_fraction, tidy, usual_sign, without_factors
from epitext._model.display import Named, for_report
from epitext._model.equilibria import Reduced, force_and_pool, reduced, state_at, with_routes_added
from epitext._model.system import System
from epitext.errors import ModelError, NoClosedFormError

_MOST_GROUPS = 3  # that each meet their own forces: with more, elimination takes seconds to fail


@dataclass(frozen=True)
class EndemicPolynomial:
    """What `Model.endemic_polynomial` returns."""

    unknown: sp.Symbol
    definition: sp.Expr
    polynomial: sp.Expr
    levels: State
    where: dict[sp.Symbol, sp.Expr]

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._latex(None)}$"

    def _latex(self, printer: Any) -> str:
        """The polynomial, a row for each of its coefficients, the levels, and the short names."""
        star = f"{{{latex(self.unknown)}}}"
        terms, rows = [], []
        for n in range(sp.degree(self.polynomial, self.unknown), -1, -1):
            terms.append(f"a_{{{n}}} " + {0: "", 1: star}.get(n, f"{star}^{{{n}}}"))
            rows.append(f"a_{{{n}}} &= {latex(self.polynomial.coeff(self.unknown, n))}")
        rows.insert(0, "0 &= " + " + ".join(terms))
        if self.definition != self.unknown:
            rows.insert(0, f"{star} &= {latex(self.definition)}")
        rows += [f"{{{latex(sp.Symbol(x))}}}^* &= {latex(y)}" for x, y in self.levels.items()]
        rows += [f"{latex(name)} &= {latex(total)}" for name, total in self.where.items()]
        return for_report(rows)


def endemic_polynomial(system: System) -> EndemicPolynomial:
    """The form for the first unknown in which there is one."""
    system = with_routes_added(system)
    names = _ShortNames(system)
    with suppress(NoClosedFormError):
        problem = reduced(system, None, names.shorten)
        if problem is None:
            raise ModelError(
                "This model has no endemic state: infection always runs out. It needs a supply "
                "of susceptible people, such as births or the loss of immunity."
            )
        for unknown, definition, value in _unknowns(system, problem, names):
            posed = problem if unknown in system.states else _without_flows(problem)
            families = _families(system, posed, unknown, value)
            if len(families) > 1:
                break
            if families:
                unsolved, levels = families[0]
                if unknown in problem.forces:
                    _shorten_levels(levels, problem, unknown)
                return names.written_out(unknown, definition, unsolved, levels)
    raise NoClosedFormError(
        "The endemic states of this model were not reduced to one short polynomial. That happens "
        "with several strains or groups, and with rates such as exp(-a*I). Use "
        "endemic_equilibria(params) to get them as numbers."
    )


def _unknowns(
    system: System, problem: Reduced, names: "_ShortNames"
) -> Iterator[tuple[sp.Symbol, sp.Expr, sp.Expr]]:
    """Each symbol to try, what it stands for, and the same in the problem's own unknowns."""
    rates = [flow.rate for flow in system.flows]
    contacts = [f.rate for f in system.infection_flows if not is_linear(f.rate, set(system.states))]
    parts = [force_and_pool(system, rates, rate) for rate in contacts]
    groups = {frozenset(force for _, force, x in parts if x == pool) for _, _, pool in parts}
    if len(groups) > _MOST_GROUPS:
        raise NoClosedFormError
    compartments = list(system.infected)
    if parts:
        force = parts[0][1]
        # Of beta*I/N and (1 - epsilon)*beta*I/N, the force of infection is the part they share.
        scales = [set(sp.Mul.make_args(scale)) for scale, other, _ in parts if other == force]
        scale = sp.Mul(*set.intersection(*scales))
        drivers = [x.name for x in system.states if force.has(x)]
        if len(drivers) == 1:
            compartments.insert(0, drivers[0])
        else:
            symbol = names.symbol_for(scale * force, chain(["lambda"], _numbered("lambda")))
            yield symbol, scale * force, names.shorten(scale) * problem.forces[force]
    for name in compartments[:2]:  # the others are seldom more than multiples of these
        yield sp.Symbol(name), sp.Symbol(name), problem.levels[name]


def _without_flows(problem: Reduced) -> Reduced:
    """Write the flows in terms of the forces, in which case their equations are linear too."""
    forces = list(problem.forces.values())
    flows = [x for x in problem.unknowns if x not in forces]
    rows = [row_of(side, set(flows)) for side in problem.equations[: -len(forces)]]
    solution = solve_linear(rows, [flows]) or {}
    if any(set(solution.get(flow, {})) != {1} for flow in flows):
        return problem  # some flow is not fixed by the forces, as with logistic growth
    known = {flow: one_fraction(solution[flow][1]) for flow in flows}
    levels = {name: one_fraction(level.xreplace(known)) for name, level in problem.levels.items()}
    # The last force, such as that on mosquitoes, is the first to be eliminated.
    equations = [one_fraction(side.xreplace(known)) for side in problem.equations[-len(forces) :]]
    return Reduced(levels, forces, equations[::-1], problem.forces)


def _shorten_levels(levels: State, problem: Reduced, force: sp.Symbol) -> None:
    """Where the unknown is itself the force, a level may be shorter by way of its own equation.

    That gives V = xi*S/(mu + beta*I), and not what is left of the births once others are counted.
    """
    for name, level in _without_flows(problem).levels.items():
        level = level.xreplace({problem.forces[force]: force})
        if not level.has(*problem.unknowns):
            levels[name] = min(one_fraction(levels[name]), level, key=size)


def _families(
    system: System, problem: Reduced, unknown: sp.Symbol, value: sp.Expr
) -> list[tuple[sp.Tuple, State]]:
    """Eliminate all else, to leave a polynomial and levels for each kind of endemic state.

    There are none if the elimination fails with this unknown.
    """
    x = sp.Dummy()  # the unknown may be a compartment, whose name is in use
    try:
        roots = solve_equations(
            [x - value, *problem.equations], [*problem.unknowns, x], keep_last=True
        )
    except NoClosedFormError:
        return []
    families = []
    for root in roots:
        unsolved = root.pop(UNSOLVED, None)
        if unsolved and unsolved[0] == x:  # as a rule, this is the disease-free state
            root = {key: level.xreplace({x: sp.S.Zero}) for key, level in root.items()}
        state = state_at(system, problem, root)
        if not state:
            continue
        if not unsolved or sp.Tuple(*state.values()).has(*problem.unknowns):
            return []
        levels = {name: level.xreplace({x: unknown}) for name, level in state.items()}
        families.append((unsolved.xreplace({x: unknown}), levels))
    return families


def _numbered(name: str) -> Iterator[str]:
    return (f"{name}_{n}" for n in count(1))


class _ShortNames:
    """Stands a symbol in for each bracket of parameters, so that none is multiplied out."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._shorthands: dict[sp.Expr, Shorthand] = {}
        taken = [*system.compartments, *system.accepted, *system.text.meanings]
        self._taken = set(map(spelt_out, taken))

    def shorten(self, formula: sp.Expr) -> sp.Expr:
        """-(gamma + mu) becomes -k, and (1 - p)*beta*I becomes q*beta*I."""
        if not formula.has(*self._system.states):
            formula = tidy(formula)
            is_product = formula.is_Mul or (formula.is_Pow and formula.exp.is_Integer)
            if formula.args and not is_product:
                sign = usual_sign(formula)
                return sign * self._shorthand(sign * formula)
        return formula.func(*map(self.shorten, formula.args)) if formula.args else formula

    def _shorthand(self, meaning: sp.Expr) -> Shorthand:
        shorthand = self._shorthands.setdefault(meaning, Shorthand())
        shorthand.meaning = meaning
        return shorthand

    def symbol_for(self, meaning: sp.Expr, names: Iterable[str]) -> sp.Symbol:
        """The text's own name for a formula, or else the first of these that is free."""
        for name, defined in self._system.text.meanings.items():
            if defined == meaning:
                return sp.Symbol(name)
        name = next(name for name in names if spelt_out(name) not in self._taken)
        self._taken.add(spelt_out(name))
        return sp.Symbol(name)

    def written_out(
        self, unknown: sp.Symbol, definition: sp.Expr, unsolved: sp.Tuple, levels: State
    ) -> EndemicPolynomial:
        """Call the sums of rates k_1, k_2 and so on, and put back brackets such as (1 - p)."""
        polynomial, *divisors = map(one_fraction, unsolved)
        # Factors without the unknown change no root, and those of a divisor add false ones.
        polynomial = polynomial.as_independent(unknown, as_Add=False)[1]
        coefficients = sp.Poly(without_factors(polynomial, divisors), unknown).all_coeffs()
        sign = usual_sign(coefficients[0])
        terms = [bracketed(sign * c) * unknown**n for n, c in enumerate(reversed(coefficients))]
        formulas = sp.Tuple(sp.Add(*terms), *(bracketed(one_fraction(x)) for x in levels.values()))
        formulas = formulas.xreplace(self._shorthands)

        shown, where = {}, {}
        for meaning, shorthand in self._shorthands.items():
            shown[shorthand] = meaning
            if formulas.has(shorthand) and meaning.is_Add and not meaning.args[0].is_number:
                shown[shorthand] = self.symbol_for(meaning, _numbered("k"))
                where[shown[shorthand]] = meaning
        polynomial, *sizes = formulas.xreplace(shown)
        levels = Named(dict(zip(levels, sizes, strict=True)), "{%s}^*")
        return EndemicPolynomial(unknown, definition, polynomial, levels, where)
