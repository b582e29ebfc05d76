"""Columns and sheets are chosen only on a sure match, and what is passed over is named."""

import io
import warnings

import pandas as pd
import pytest
from made_up import frame

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


def read(table, **options):
    return read_cases(io.StringIO(frame(table).to_csv()), **options)


@pytest.mark.parametrize(
    "other", ["new_noncase", "new non-cases", "New cases (%)", "new cases <5", "new_cases_male"]
)
def test_a_name_that_only_contains_cases_is_not_read(other):
    with warnings.catch_warnings(action="ignore"):
        table = read({other: [3, 2, 4], "new_confirmed": [40, 30, 50]})
    assert table.cases.tolist() == [40, 30, 50]
    with pytest.raises(DataError, match="No column.* cases or deaths"):
        read({other: [3, 2, 4]})


def test_no_is_still_short_for_number():
    assert read({"No. new cases": [3, 2]}).cases.tolist() == [3, 2]


@pytest.mark.parametrize(
    ("chosen", "other"),
    [
        ("New cases", "Confirmed"),
        ("new_positive", "new_cases_pcr"),
        ("new_cases", "cumulative cases by PCR"),
        ("new_cases", "new_confirmed"),
        ("new_deaths", "new_deaths_probable"),
    ],
)
def test_a_rival_column_is_named(chosen, other):
    with pytest.warns(DataWarning, match=f"'{chosen}' gave .* Passed over: '{other}'"):
        table = read({other: [100, 160, 150], chosen: [0, 60, 0]})
    assert table.iloc[:, 0].tolist() == [0, 60, 0]


@pytest.mark.parametrize("names", [("totale_casi", "deceduti"), ("ncumul_conf", "ncumul_deceased")])
def test_italian_and_swiss_names(names):
    table = read(dict(zip(names, ([50, 90, 160], [1, 3, 4]), strict=True)), cumulative=True)
    assert table[["total_cases", "total_deaths"]].T.values.tolist() == [[50, 90, 160], [1, 3, 4]]


def test_a_column_with_an_unknown_name_is_read_when_it_is_named():
    columns = {"new_cases": [5, 3], "zgony": [1, 0], "tests": [90, 80], "remark": ["late", ""]}
    with pytest.warns(DataWarning, match="columns={'deaths': 'zgony'}"):
        assert "deaths" not in read(columns)
    assert read(columns, columns={"deaths": "zgony"}, cumulative=False).deaths.tolist() == [1, 0]


@pytest.mark.parametrize("name", ["confirmed", "cases so far by PCR", "razem"])
def test_a_running_total_that_agrees_with_the_new_counts_is_used(name):
    table = read({name: [500, 540, 600, 650], "new_cases": [0, 40, 60, 50]})
    assert table.T.values.tolist() == [[0, 40, 60, 50], [500, 540, 600, 650]]


def test_one_that_does_not_agree_is_offered_as_a_total():
    columns = {"confirmed": [500, 530, 600, 640], "new_cases": [0, 40, 60, 50]}
    with pytest.warns(
        DataWarning, match="running total, pass columns={'total_cases': 'confirmed'}"
    ):
        assert read(columns).total_cases.tolist() == [0, 40, 100, 150]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y"])
def test_a_column_of_dates_is_not_offered_as_the_cases(form):
    seen = pd.date_range("2021-03-01", periods=2).strftime(form)
    with pytest.raises(DataError, match="Say which to read"):
        read({"case_seen": seen, "ward": ["a", "b"]})
    assert list(read({"case_seen": seen, "new_deaths": [1, 0]})) == ["deaths", "total_deaths"]


def test_weekly_counts_with_empty_cells_between_are_not_said_to_have_zeros():
    with pytest.warns(DataWarning) as caught:
        read({"new_cases": [70, *[None] * 6] * 3})
    assert "zeros" not in " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("quote", ["", '"'])
def test_small_neighbours_among_provinces_are_not_taken_for_one_number(quote):
    rows = [
        "Date,Province,Country,Confirmed,Deaths,Recovered,Active",
        "2021-03-13,A,X,50000,2500,40000,7500",
        "2021-03-13,B,X,990,5,321,664",
        "2021-03-13,C,X,30000,1200,20000,8800",
    ]
    text = "\n".join(quote + row.replace(",", f"{quote},{quote}") + quote for row in rows)
    assert read_cases(io.StringIO(text), cumulative=True).total_deaths.tolist() == [3705]


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("Dengue cases", "cases"),
        ("Cholera deaths", "deaths"),
        ("Cumulative Ebola cases", "total_cases"),
    ],
)
def test_a_column_named_after_its_disease_is_offered_by_name(name, role):
    table = pd.DataFrame({"Date": ["2020-01-13", "2020-01-14"], name: [3, 9]})
    with pytest.raises(DataError, match=f"columns={{'{role}': '{name}'}}"):
        read_cases(table)
    assert read_cases(table, columns={role: name}, cumulative="total" in role)[role].sum() == 12


@pytest.mark.parametrize("cumulative", [None, True])
@pytest.mark.parametrize("confirmed", [[10, 11, 13, 14, 16], [1, 3, 9, 27, 81]])
def test_a_bare_total_beside_the_total_is_not_read_as_new_counts(confirmed, cumulative):
    total = [count + 2 for count in confirmed]
    with pytest.warns(DataWarning, match="^'total_cases' gave.*Passed over: 'confirmed_cases'"):
        table = read({"confirmed_cases": confirmed, "total_cases": total}, cumulative=cumulative)
    assert table.cases.cumsum().tolist() == total
