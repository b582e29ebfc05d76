"""Formulas arrive typeset, and can be heard and copied."""

import pytest

PAGE = "book/03-r0-and-equilibria.html"


def test_formulas_are_typeset_without_javascript(visit):
    page = visit(PAGE, java_script_enabled=False)
    formula = page.locator("div.math mjx-math").first.bounding_box()
    assert formula["width"] > 20
    assert formula["height"] > 10
    assert "\\(" not in page.locator("article").inner_text()


def test_a_screen_reader_is_given_mathml_and_not_the_tex(visit):
    page = visit(PAGE)
    tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")["nodes"]
    heard = [node for node in tree if not node["ignored"]]
    formulas = [node for node in heard if node["role"]["value"] == "MathMLMath"]
    on_show = page.evaluate(
        "[...document.querySelectorAll('mjx-container')].filter((f) => f.checkVisibility()).length"
    )
    assert len(formulas) == on_show > 0
    assert not [node for node in heard if "\\frac" in str(node.get("name", {}).get("value"))]


def test_copied_text_keeps_each_formula_once(visit):
    page = visit("book/welcome.html", permissions=["clipboard-read", "clipboard-write"])
    paragraph = page.locator("article p", has=page.locator(".tex", has_text="R_0")).first
    paragraph.select_text()
    page.keyboard.press("ControlOrMeta+c")
    copied = page.evaluate("navigator.clipboard.readText()").strip()
    assert copied.count("$R_0$") == paragraph.locator(".tex", has_text="R_0").count()
    assert "R0" not in copied
    assert "\n" not in copied


def test_tab_passes_over_formulas(visit):
    page = visit(PAGE)
    page.locator(".chapter-buttons a").first.focus()
    for _ in range(25):
        page.keyboard.press("Tab")
        assert page.evaluate("document.activeElement.closest('.math')") is None


def test_a_fraction_in_a_matrix_is_full_size(visit):
    page = visit(PAGE)
    matrix = page.locator(".cell_output mjx-math:has(mjx-mtable mjx-mfrac)").first
    size = "e => parseFloat(getComputedStyle(e).fontSize)"
    assert matrix.locator("mjx-den mjx-mi").first.evaluate(size) == matrix.evaluate(size)


@pytest.mark.parametrize("width", [390, 1280])
def test_a_formula_in_the_ledger_follows_its_label(visit, width):
    row = visit("book/14-project.html", width).locator("table.ledger .formula").first
    label_ends = row.evaluate("""(row) => {
        const label = document.createRange();
        label.selectNode(row.firstChild);
        return label.getBoundingClientRect().right;
    }""")
    assert row.text_content().startswith("Published:")
    assert label_ends <= row.locator("mjx-math").bounding_box()["x"] + 1


def test_a_comma_after_a_formula_is_not_taken_from_earlier_in_the_sentence(visit):
    text = visit(PAGE).locator("article").text_content()
    assert "disease_free_state(), new_infection_matrix()" in text
    assert ",," not in text
