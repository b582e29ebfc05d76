"""The library's source as pages of the site, and the links that lead to them."""

import inspect
import re
from collections.abc import Iterator
from functools import reduce
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer

from tools import chapter

LIBRARY = chapter.ROOT / "epitext"


def files() -> list[Path]:
    """The library's files that readers are shown: all but the exercises' keys."""
    paths = sorted((chapter.ROOT / "epitext").rglob("*.py"))
    return [path for path in paths if not re.fullmatch(r"ch[\dA-Z]+", path.stem)]


def pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    """A page for each file. Each import links to its file."""
    for path in files():
        name = path.relative_to(chapter.ROOT).as_posix()
        code = highlight(path.read_text("utf-8"), PythonLexer(), HtmlFormatter(linespans="L"))
        body = f'<h1>{name}</h1><div class="source">{_link_imports(app, path, code)}</div>'
        yield _page(path), {"title": name, "body": body}, "page.html"


def address(path: Path, name: str = "") -> str:
    """From a page of the book to a file, and to the line in it that defines a name."""
    return f"../{_page(path)}.html" + (f"#L-{chapter.line_of(path, name)}" if name else "")


def entry_address(domain: str, info: dict[str, str]) -> str:
    """Where an entry of the library reference is written, for ``sphinx.ext.linkcode``."""
    module, name = import_module(info["module"]), info["fullname"].rpartition(".")[2]
    owner: Any = reduce(getattr, info["fullname"].split(".")[:-1], module)
    thing: Any = getattr(owner, name, None)
    for candidate in (getattr(thing, "fget", None) or getattr(thing, "func", thing), owner):
        if inspect.isfunction(code := inspect.unwrap(candidate)) or inspect.isclass(code):
            file = Path(inspect.getfile(code))
            return f"{address(file)}#L-{inspect.getsourcelines(code)[1]}"
    return address(_home(module, name), name)


def comment_on(module: str, constant: str) -> list[str]:
    """The ``#:`` comment that documents a constant, wherever in its package it stands."""
    analyzer = ModuleAnalyzer.for_file(str(_home(import_module(module), constant)), module)
    return analyzer.find_attr_docs().get(("", constant), [])


def _home(module: ModuleType, constant: str) -> Path:
    beside = sorted(Path(inspect.getfile(module)).parent.glob("*.py"))
    shared = sorted(LIBRARY.glob("_*/*.py"))
    return next(file for file in [*beside, *shared] if chapter.line_of(file, constant))


def _page(path: Path) -> str:
    return "source/" + path.relative_to(chapter.ROOT).with_suffix("").as_posix()


def _link_imports(app: Sphinx, path: Path, code: str) -> str:
    def link(match: re.Match[str]) -> str:
        target = chapter.ROOT.joinpath(*match[1].split("."))
        target = target / "__init__.py" if target.is_dir() else target
        return (
            f'<a href="{app.builder.get_relative_uri(_page(path), _page(target))}">{match[0]}</a>'
        )

    return re.sub(r'<span class="nn">(epitext[\w.]*)</span>', link, code)
