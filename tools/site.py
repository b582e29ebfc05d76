"""The Sphinx extension that builds the site from plain notebooks."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.ext.mathjax import html_visit_displaymath, html_visit_math
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from tools import (
    address,
    edition,
    formulas,
    glossary,
    page,
    preview,
    reference,
    search,
    slim,
    source,
)


@dataclass
class _RoundBrackets(AuthorYearReferenceStyle):
    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))


def setup(app: Sphinx) -> dict[str, Any]:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "round_brackets", _RoundBrackets)
    app.connect("config-inited", _configure)
    app.connect("source-read", _read)
    app.connect("doctree-read", _keep_formulas_whole)
    app.connect("doctree-read", _keep_punctuation_with_formulas)
    app.connect("autodoc-process-signature", _hide_private_signature)
    app.connect("builder-inited", search.replace_sphinxs)
    app.connect("html-page-context", _label)
    app.connect("html-page-context", preview.describe)
    app.connect("html-collect-pages", source.pages)
    app.connect("html-collect-pages", search.pages)
    app.connect("build-finished", _finish)
    # Formulas are written as for MathJax, but its script is not added: _finish typesets them.
    app.add_html_math_renderer("typeset", (html_visit_math, None), (html_visit_displaymath, None))
    return {"parallel_read_safe": True}


def _configure(_: Sphinx, config: Config) -> None:
    config.bibtex_reference_style = "round_brackets"
    config.html_math_renderer = "typeset"
    config.html_static_path.append(str(formulas.FONTS))
    config.linkcode_resolve = source.entry_address
    if address.url():
        config.html_theme_options.update(
            repository_url=address.url(), use_repository_button=True, use_issues_button=True
        )


def _read(app: Sphinx, name: str, text: list[str]) -> None:
    if str(app.env.doc2path(name)).endswith(".ipynb"):
        notebook = page.to_myst(nbformat.reads(text[0], 4), name.rpartition("/")[2])
        text[0] = nbformat.writes(notebook)
        return
    if name == "book/glossary":
        text[0] = glossary.link_entries(text[0])
    text[0] = reference.fill(page.markdown(text[0]))


def _finish(app: Sphinx, error: Exception | None) -> None:
    """Work on the written pages. Doing so again, after a partial build, changes nothing."""
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    for path in (site / "book").glob("*.html"):
        path.write_text(formulas.typeset_page(path.read_text(encoding="utf-8")), encoding="utf-8")
    slim.slim(site)
    search.write_index(site)
    preview.write_not_found(site, app.config.html_title)


def _keep_formulas_whole(_: Sphinx, tree: nodes.document) -> None:
    """Sphinx would wrap a formula of several lines in "split", where MathJax allows no tag."""
    for formula in tree.findall(nodes.math_block):
        formula["nowrap"] = True
        formula[:] = [nodes.Text(rf"\[{formula.astext()}\]")]


def _keep_punctuation_with_formulas(_: Sphinx, tree: nodes.document) -> None:
    """A browser would break the line between a formula and the full stop after it."""
    for formula in list(tree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,;:?)")):
            joined = nodes.inline("", "", formula.deepcopy(), nodes.Text(after[0]))
            joined["classes"].append("unbroken")
            # By position, since replace() would take the first text with the same characters.
            formula.parent[formula.parent.index(formula) + 1] = nodes.Text(after[1:])
            formula.replace_self(joined)


def _hide_private_signature(*event: Any) -> tuple[str, None] | None:
    """A class with private arguments is one that the library makes, and a reader never calls."""
    *_, signature, _ = event
    return ("", None) if ", _" in (signature or "") else None


def _label(app: Sphinx, name: str, template: str, context: dict, tree: Any) -> None:
    """Name the edition in the footer, and correct what screen readers would be told."""
    cite = context["pathto"]("book/instructors").rstrip("#") + "#citing-the-book"
    context["theme_extra_footer"] = f'<p>{edition.name()} · <a href="{cite}">How to cite</a></p>'
    body = context.get("body", "").replace('role="doc-biblioentry"', 'role="listitem"')
    # This label would be read out in place of "Show the code".
    context["body"] = body.replace(' aria-label="Toggle hidden content"', "")
