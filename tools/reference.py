"""The library reference, written from the docstrings.

A page of the reference names what it holds in a mark such as ``<!-- library: fit growth -->``.
The mark ``<!-- library -->`` stands for the index of them all.
"""

import dataclasses
import inspect
import re
from functools import reduce
from typing import Any

import epitext
from tools import chapter, source

MARK = re.compile(r"<!-- library: ([\w\s.]+?) -->")

# Every entry has an address on the index too. A browser goes on from there to the entry itself.
_FORWARD = """<script>
function forward() {
  const place = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (place?.matches(".forward")) location.replace(place.closest("td").querySelector("a").href);
}
forward();
addEventListener("hashchange", forward);
</script>"""


def fill(text: str) -> str:
    """Replace the marks of a page."""
    if "<!-- library -->" in text:
        text = text.replace("<!-- library -->", index())
    return MARK.sub(lambda mark: "\n\n".join(map(_section, mark[1].split())), text)


def contents() -> dict[str, list[str]]:
    """The names that each page of the reference holds, without the prefix ``epitext.``"""
    pages = [page for page in chapter.pages() if page.startswith("library-")]
    texts = {page: (chapter.BOOK / f"{page}.md").read_text(encoding="utf-8") for page in pages}
    return {page: " ".join(MARK.findall(text)).split() for page, text in texts.items()}


def index() -> str:
    """For each page, a table of its entries and what each is for."""
    lines = []
    for page, names in contents().items():
        title = (chapter.BOOK / f"{page}.md").read_text(encoding="utf-8").splitlines()[0]
        lines += [f"\n##{title}\n", "| Name | What it is for |\n|---|---|"]
        for name in names:
            lines += map(_row, with_members(name))
    return "\n".join([*lines, "", _FORWARD])


def with_members(name: str) -> list[str]:
    """A name, and the names of all that its module or class offers, but for plain attributes."""
    thing = find(name)
    if inspect.ismodule(thing):
        members = list(thing.__all__)
    elif inspect.isclass(thing):
        members = [m for m in vars(thing) if m[0] != "_" and callable(getattr(thing, m))]
    else:
        members = []
    names = [name]
    for member in members:
        names += with_members(f"{name}.{member}")
    return names


def find(name: str) -> Any:
    return reduce(getattr, name.split("."), epitext)


def _row(name: str) -> str:
    thing, addresses = find(name), [f"epitext.{name}"]
    if inspect.ismodule(thing):
        addresses = [f"module-epitext.{name}", re.sub("[._]", "-", f"epitext.{name}")]
    elif inspect.isclass(thing):
        addresses += [f"epitext.{name}.{attribute}" for attribute in _attributes(thing)]
    anchors = "".join(f'<span class="forward" id="{address}"></span>' for address in addresses)
    return f"| {anchors}{{py:obj}}`{name} <epitext.{name}>` | {_purpose(name)} |"


def _attributes(kind: type) -> list[str]:
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    plain = [name for name in vars(kind) if not callable(getattr(kind, name))]
    names = {*plain, *(field.name for field in fields)}
    return sorted(name for name in names if not name.startswith("_"))


def _purpose(name: str) -> str:
    """The first paragraph of an entry."""
    thing = find(name)
    if inspect.ismodule(thing) or callable(thing):
        text = inspect.getdoc(thing) or ""
    else:
        text = "\n".join(_comment_on(name))
    return " ".join(text.partition("\n\n")[0].split()).replace("|", r"\|")


def _comment_on(name: str) -> list[str]:
    module, _, constant = f"epitext.{name}".rpartition(".")
    return source.comment_on(module, constant)


def _section(name: str) -> str:
    thing = find(name)
    if not inspect.ismodule(thing):
        return f"## {name}\n\n{_entry(name)}"
    pieces = [f"## {name}", f"```{{eval-rst}}\n.. automodule:: epitext.{name}\n```"]
    pieces += [_entry(f"{name}.{member}") for member in thing.__all__]
    return "\n\n".join(pieces)


def _entry(name: str) -> str:
    thing = find(name)
    if inspect.isclass(thing):
        body = f".. autoclass:: epitext.{name}\n   :members:"
    elif callable(thing):
        body = f".. autofunction:: epitext.{name}"
    else:
        module, _, constant = f"epitext.{name}".rpartition(".")
        body = "\n   ".join(
            [f".. py:data:: {constant}", f":module: {module}\n", *_comment_on(name)]
        )
    return f"```{{eval-rst}}\n{body}\n```"
