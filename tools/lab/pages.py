"""What a lab holds to be read, in Markdown that JupyterLab can show, and the links to it."""

import inspect
import re

from pybtex.database import parse_file
from pybtex.style.formatting.plain import Style

from tools import chapter, copies, edition, reference, source

MANUAL = chapter.ROOT / "docs/lab.md"

_SOURCE_NOTE = "# A copy to read. Changing it does not change the library.\n"
_ROLE = re.compile(r"\{py:\w+\}`~?epitext\.([\w.]+)`")
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.M)


def everything() -> dict[str, str]:
    """The text of each page and source file, by its path in the lab."""
    texts = {name: _page(name) for name in _names()}
    texts["lab.md"] = MANUAL.read_text(encoding="utf-8")
    for path in source.files():
        name = path.relative_to(chapter.ROOT).as_posix()
        texts[f"source/{name}"] = _SOURCE_NOTE + path.read_text(encoding="utf-8")
    return texts


def relink(markdown: str, top: str = "") -> str:
    """Point the book's links at the lab's files. `top` leads from this page to the lab's folder."""

    def to_source(link: re.Match[str]) -> str:
        text, file, name = link.groups("")
        path = chapter.ROOT / file
        if not path.exists():  # in a chapter that a student kept from an earlier edition
            return text
        # The lab counts lines from 0, which makes up for the note on the first.
        place = f"#line={chapter.line_of(path, name)}" if name else ""
        return f"[{text}]({top}source/{file}{place})"

    def to_page(link: re.Match[str]) -> str:
        text, file, place = link.groups("")
        file = file.replace("references.bib", "references.md")
        if file in _names() or (file.endswith(".ipynb") and file[:-6] in chapter.pages()):
            return f"[{text}]({top}{file}{place})"
        return copies.link_to_site(link)

    return chapter.SOURCE_LINK.sub(to_source, copies.PAGE_LINK.sub(to_page, markdown))


def _names() -> list[str]:
    """The Markdown pages that are for students. The others are left to the website."""
    wanted = ("glossary", "references", "library")
    return [f"{page}.md" for page in chapter.pages() if page.startswith(wanted)]


def _page(name: str) -> str:
    text = (chapter.BOOK / name).read_text(encoding="utf-8")
    text = re.sub(r"(?s)```\{bibliography\}.*?```", lambda _: _bibliography(), text)
    text = _ROLE.sub(lambda role: _entry_link(role[1]), text)
    text = re.sub("<!-- library -->", lambda _: _index(), text)
    text = reference.MARK.sub(lambda mark: "\n\n".join(map(_entries, mark[1].split())), text)
    return f"{relink(text)}\n\n*{edition.name()}*\n"


def _bibliography() -> str:
    works = parse_file(chapter.BOOK / "references.bib", encoding="utf-8").entries.values()
    formatted = Style().format_entries(works)
    return "\n\n".join(f'<p id="{w.key}">{w.text.render_as("html")}</p>' for w in formatted)


def _index() -> str:
    lines = []
    for page, names in reference.contents().items():
        title = (chapter.BOOK / f"{page}.md").read_text(encoding="utf-8").splitlines()[0]
        lines += [f"#{title}", ", ".join(map(_entry_link, names))]
    return "\n\n".join(lines)


def _entry_link(name: str) -> str:
    for page, names in reference.contents().items():
        if name in names or name.partition(".")[0] in names:
            return f"[`{name}`]({page}.md#{name})"
    return f"`{name}`"


def _entries(name: str) -> str:
    """The entries of a name and its members, from their docstrings."""
    pieces = []
    for member in reference.with_members(name):
        thing = reference.find(member)
        if not (callable(thing) or inspect.ismodule(thing)):
            continue
        pieces.append(f"{'##' if member == name else '###'} {member}")
        if inspect.isfunction(thing):
            arguments = inspect.signature(thing).parameters.values()
            bare = [
                each.replace(annotation=each.empty) for each in arguments if each.name != "self"
            ]
            pieces.append(f"```python\n{thing.__name__}{inspect.Signature(bare)}\n```")
        pieces.append(_docstring(inspect.getdoc(thing) or ""))
    return "\n\n".join(pieces)


def _docstring(text: str) -> str:
    """A NumPy-style docstring as Markdown."""
    opening, *rest = _SECTION.split(text)
    pieces = [opening]
    for title, body in zip(rest[::2], rest[1::2], strict=True):
        pieces.append(f"**{title}**")
        if title == "Examples":
            pieces.append(f"```text\n{body.strip()}\n```")
        elif title in ("Notes", "References"):
            pieces.append(body)
        else:
            pieces.append(re.sub(r"(?m)^\S.*", r"- **\g<0>**  ", body))  # its meaning is indented
    return "\n\n".join(pieces)
