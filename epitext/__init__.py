"""Symbolic epidemic models, and five COVID-19 papers checked with them.

Examples
--------
>>> import epitext as et
>>> sir = et.Model('''
...     N = S + I + R
...     S -> I : beta*S*I/N
...     I -> R : gamma*I
... ''', infected=["I"])
>>> sir.r0()
beta/gamma
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from epitext import counts, datasets, errors, forecast, growth, papers, plot, renewal, severity
    from epitext._claims import Claim, judge
    from epitext._exercises import check
    from epitext._fitting import Fit, fit
    from epitext._model import Model, Steps
    from epitext._notebook import setup
    from epitext._reader import read_cases
    from epitext.papers._ledger import findings, ledger
    from epitext.papers._report import report

__version__ = "1.1.1"

__all__ = [
    "Claim",
    "Fit",
    "Model",
    "Steps",
    "check",
    "counts",
    "datasets",
    "errors",
    "findings",
    "fit",
    "forecast",
    "growth",
    "judge",
    "ledger",
    "papers",
    "plot",
    "read_cases",
    "renewal",
    "report",
    "setup",
    "severity",
]

# Everything loads on first use, so that symbolic work never waits for pandas or matplotlib.
_HOMES = {
    "Claim": "_claims",
    "Fit": "_fitting",
    "Model": "_model",
    "Steps": "_model",
    "check": "_exercises",
    "findings": "papers._ledger",
    "fit": "_fitting",
    "judge": "_claims",
    "ledger": "papers._ledger",
    "read_cases": "_reader",
    "report": "papers._report",
    "setup": "_notebook",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'epitext' has no attribute {name!r}")
    module = _import_module(f".{_HOMES.get(name, name)}", __name__)
    globals()[name] = getattr(module, name) if name in _HOMES else module
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
