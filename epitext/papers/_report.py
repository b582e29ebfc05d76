"""Lay out one paper's conclusions and findings for reading."""

from html import escape

import pandas as pd

from epitext._drawing.markup import Markup
from epitext.papers._findings import STANDINGS
from epitext.papers._ledger import claims_of, conclusions_of, findings_of, ledger
from epitext.plot import PALETTE, ledger_table

_BLUE, _RED, _, _ORANGE, _, _, _GREY, _ = PALETTE
_SIGNS = {
    "holds": ("✓", _BLUE),
    "holds in part": ("◐", _ORANGE),
    "does not follow": ("✗", _RED),
    "cannot be judged": ("?", _GREY),
}
_WEIGHTS = {
    "conclusion": ("Changes a conclusion", _RED),
    "result": ("Affects a reported result", _ORANGE),
    "slip": ("A slip that nothing inherits", _GREY),
}


_BACK = "Evidence for "


def report(paper: str, part: str = "all", *, chapter: int | None = None) -> Markup:
    """Show which of a paper's conclusions hold, and the findings and rows that decide them.

    A conclusion *holds* if the paper's evidence shows it, and *holds in part* if it shows some of
    it. It *does not follow* if the evidence does not show it, though it may be true. It *cannot
    be judged* if we lack something that we would need. Each gives its place in the paper, and
    links to its evidence, which links back.

    Parameters
    ----------
    paper : str
        A paper's name, as for `ledger`.
    part : {"all", "conclusions", "findings"}
        The conclusions alone are quick, since nothing is computed. Their links lead to the
        findings and rows once those are shown in the same notebook.
    chapter : int, optional
        For a paper that has two chapters, leave out what the other one discusses.

    Examples
    --------
    >>> "holds: " in str(et.report("kenya-quarantine", "conclusions"))
    True
    """
    if part not in ("all", "conclusions", "findings"):
        raise ValueError(f'part must be "all", "conclusions" or "findings", and not {part!r}.')
    pieces = []
    if part != "findings":
        pieces.append(_conclusions(paper, chapter))
    if part == "conclusions":
        key = "".join(f"<p><b>{name.capitalize()}.</b> {STANDINGS[name]}</p>" for name in STANDINGS)
        pieces.append(Markup(_fold("What the four verdicts mean", key), ""))
    else:
        pieces.append(_findings(paper, chapter))
    html = "".join(piece.html for piece in pieces)
    text = "\n".join(piece.text for piece in pieces).strip()
    return Markup(f'<div class="report" data-paper="{paper}">{html}</div>', text)


def _conclusions(paper: str, chapter: int | None) -> Markup:
    findings, claims = findings_of(paper), claims_of(paper)
    html, lines = "", []
    for number, each in enumerate(conclusions_of(paper), 1):
        if chapter and each.chapter not in (None, chapter):
            continue
        links = []
        for n, finding in enumerate(findings, 1):
            if finding.id in each.findings:
                links.append(_link(f"finding {n}", f"finding-{finding.id}", finding.title))
        for n, claim in enumerate(claims, 1):
            if each.rests_on(claim.quantity):
                links.append(_link(f"row {n}", f"{paper}-row-{n}", claim.quantity))
        sign, colour = _SIGNS[each.standing]
        html += (
            f'<li id="{paper}-conclusion-{number}" data-standing="{each.standing}" '
            f'style="margin:0.5em 0"><strong class="standing"><span aria-hidden="true" '
            f'style="color:{colour}">{sign}</span> {each.standing.capitalize()}</strong> '
            f"<div>{number}. <em>{escape(each.statement)}</em> ({escape(each.source)}) "
            f'{escape(each.reason)}<p class="evidence">Evidence: {", ".join(links)}</p></div></li>'
        )
        lines.append(f"{each.standing}: {each.statement} ({each.source}) {each.reason}")
    return Markup(
        f'<ul class="conclusions" style="list-style:none;padding:0">{html}</ul>', "\n".join(lines)
    )


def _findings(paper: str, chapter: int | None) -> Markup:
    rows = ledger(paper)
    rows = rows[rows.quantity.isin([claim.quantity for claim in claims_of(paper, chapter)])]
    cards: dict[str, list[str]] = {weight: [] for weight in _WEIGHTS}
    lines = []
    for number, each in enumerate(findings_of(paper), 1):
        if chapter and each.chapter not in (None, chapter):
            continue
        label, colour = _WEIGHTS[each.weight]
        cards[each.weight].append(
            f'<div class="finding" id="finding-{each.id}" style="border-left:3px solid {colour};'
            f'padding-left:0.8em;margin:1em 0"><p><strong>Finding {number}. {escape(each.title)}'
            f"</strong> <small>{label}</small></p><p>{escape(each.summary)}</p>"
            f"{_links_back(paper, finding=each.id)}"
            f"{_rows(rows[rows.finding == each.id], 'of this finding')}</div>"
        )
        lines.append(f"{each.weight}: {each.title} {each.summary}")
    results, slips = cards["result"], cards["slip"]
    rest = rows[rows.finding == ""]
    decides = rest.quantity.map(lambda quantity: _links_back(paper, quantity)).astype(bool)
    html = "".join(cards["conclusion"])
    html += _fold(_count(len(results), "finding", "affecting a result"), "".join(results))
    html += _fold(_count(len(slips), "slip", "that nothing inherits"), "".join(slips))
    html += _rows(rest[decides], "of other evidence for the conclusions")
    html += _rows(rest[~decides], "with no finding")
    return Markup(html, "\n".join([*lines, f"All the rows: {_tally(rows)}"]))


def _rows(rows: pd.DataFrame, what: str) -> str:
    """A folded table, in which each row has its number and address, and its links back."""
    numbers = rows.index + 1
    table = ledger_table(rows.assign(source="row " + numbers.astype(str) + ": " + rows.source))
    html, *bodies = table.html.split("<tbody")
    for number, paper, quantity, body in zip(
        numbers, rows.paper, rows.quantity, bodies, strict=True
    ):
        body = body.replace("</td>", _links_back(paper, quantity) + "</td>", 1)
        html += f'<tbody id="{paper}-row-{number}"{body}'
    return _fold(_count(len(rows), "row", f"{what}: {_tally(rows)}"), html if bodies else "")


def _links_back(paper: str, quantity: str = "", finding: str = "") -> str:
    """Links to the conclusions that a row, or a finding, helps to decide."""
    links = [
        _link(f"conclusion {n}", f"{paper}-conclusion-{n}", each.statement)
        for n, each in enumerate(conclusions_of(paper), 1)
        if each.rests_on(quantity) or finding in each.findings
    ]
    return f'<p class="evidence">{_BACK}{", ".join(links)}</p>' if links else ""


def _link(text: str, anchor: str, title: str) -> str:
    return f'<a href="#{anchor}" title="{escape(title)}">{text}</a>'


def _fold(title: str, content: str) -> str:
    """JupyterLab cannot follow a link into a closed fold, so one that holds evidence is open."""
    tag = "<details open>" if _BACK in content else "<details>"
    return f"{tag}<summary>{title}</summary>{content}</details>" if content else ""


def _tally(rows: pd.DataFrame) -> str:
    return ", ".join(f"{n} {verdict}" for verdict, n in rows.verdict.value_counts().items())


def _count(count: int, noun: str, what: str) -> str:
    return f"1 {noun} {what}" if count == 1 else f"{count} {noun}s {what}"
