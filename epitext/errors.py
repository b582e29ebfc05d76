"""The errors and warnings that epitext raises. Each message names a cause and a cure.

In a notebook an error shows as its message and the line of yours that led to it. Run ``%tb`` in a
new cell to see the full traceback.
"""

import linecache
import sys
import traceback
from typing import Any

__all__ = [
    "ArchiveError",
    "DataError",
    "DataWarning",
    "ModelError",
    "ModelWarning",
    "NoClosedFormError",
    "SolverError",
]


class _Brief(Exception):
    def _render_traceback_(self) -> list[str]:
        """What IPython shows: the message, and the last line of the notebook's own that ran."""
        if sys.exception() is not self:  # it is over, and %tb is asking to see it again
            return "".join(traceback.format_exception(self)).splitlines()
        place = ""
        for frame, number in traceback.walk_tb(self.__traceback__):
            if frame.f_globals.get("__name__") == "__main__":
                code = linecache.getline(frame.f_code.co_filename, number).strip()
                place = f"It arose in line {number}: {code}\n"
        return [f"{type(self).__name__}: {self}", f"\n{place}For the full traceback, run %tb."]


class ModelError(_Brief, ValueError):
    """A model's text, parameters or starting values cannot be used as they stand."""


class ModelWarning(UserWarning):
    """The model runs, but probably not as it was meant to."""


class NoClosedFormError(ModelError):
    """No formula was found. The same call works with a number for every parameter."""


class SolverError(_Brief, RuntimeError):
    """A numerical method failed to reach an answer."""


class DataError(_Brief, ValueError):
    """A file or a series cannot be used as it stands."""


class DataWarning(UserWarning):
    """The data have an oddity, such as a missing day, that you should know about."""


class ArchiveError(_Brief, OSError):
    """A public data file is out of reach, or is not the file that the book was built on."""


def show_briefly(error: Any) -> None:
    """Have a notebook show one of Python's own errors as it shows ours."""
    error._render_traceback_ = lambda: _Brief._render_traceback_(error)
