"""Results that behave as dicts and lists, and show as LaTeX in a notebook."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp

from epitext._common import latex as _latex
from epitext._common.spelling import spelt_out
from epitext._model.algebra.calculus import size
from epitext._model.system import System

_LONGEST = 600  # operations and names in a formula that is shown: about a page
_TOO_LONG = "(too long to show: index the result, or pass params)"


class Named(dict[str, Any]):
    """A formula or a number for each name. ``left`` is the LaTeX around the name."""

    def __init__(self, values: Mapping[str, Any], left: str = "%s") -> None:
        super().__init__(values)
        self._left = left

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{name!r}: {_plain(x)}" for name, x in self.items()) + "}"

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self._aligned()}$"

    def _aligned(self) -> str:
        rows = (rf"{self._left % latex(sp.Symbol(k))} &= {latex(x)}" for k, x in self.items())
        return _aligned(rows)


class Equilibria(list[Named]):
    """No equilibrium, one or several."""

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))

    def _repr_latex_(self) -> str:
        states = r" \\[8pt] ".join(rf"&\left\{{{state._aligned()}\right." for state in self)
        body = rf"\begin{{aligned}}{states}\end{{aligned}}" if self else r"\text{none}"
        return rf"$\displaystyle {body}$"


def latex(value: Any, digits: int = 6) -> str:
    if isinstance(value, float):
        return re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", f"{value:.{digits}g}")
    return rf"\text{{{_TOO_LONG}}}" if _is_long(value) else _latex.latex(value)


def _plain(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return _TOO_LONG if _is_long(value) else str(value)


def _is_long(value: Any) -> bool:
    return isinstance(value, sp.Expr) and size(value) > _LONGEST


def _aligned(rows: Iterable[str]) -> str:
    return r"\begin{aligned}" + r" \\[4pt] ".join(rows) + r"\end{aligned}"


def model_latex(system: System) -> str:
    """The equations as they were typed, and then the definitions."""
    text, tex = system.text, _latex.latex
    sides = {x: text.typed[line] for x, line in text.odes.items()} or system.balance(system.written)
    rows = [rf"\frac{{d{tex(sp.Symbol(x))}}}{{dt}} &= {tex(side)}" for x, side in sides.items()]
    rows += [f"{tex(sp.Symbol(x))} &= {tex(text.typed[y])}" for x, y in text.definitions.items()]
    return for_report(rows)


def for_report(rows: Iterable[str]) -> str:
    """Aligned rows in plain LaTeX. A notebook shows β as it is, but pdflatex needs its name."""
    return re.sub("[Α-ωϑϕϖϰϱϵµ]", lambda x: latex(sp.Symbol(spelt_out(x[0]))) + " ", _aligned(rows))
