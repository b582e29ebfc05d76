"""A total is never added to its parts, and no part is lost for want of another."""

import warnings
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from made_up import DAYS, rows

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


@pytest.mark.parametrize("column", ["province", "estado", "age_group"])
@pytest.mark.parametrize("name", ["TOTAL", "All ages", "Todos", "", "Brazil", "BR", "Итого", 0])
def test_a_total_is_left_out_of_the_sum_by_any_name(column, name):
    table = rows({"AA": [10, 20, 15], name: [15, 27, 18], "BB": [5, 7, 3]}, column)
    with pytest.warns(DataWarning, match="whole region"):
        assert read_cases(table, duplicates="sum").total_cases.tolist() == [15, 42, 60]


def test_a_total_is_known_for_deaths_as_it_is_for_cases():
    table = rows({"AA": [10, 20], "BR": [15, 27], "BB": [5, 7]})
    with pytest.warns(DataWarning, match="'BR'"):
        assert read_cases(table.assign(new_deaths=[0, 1, 0, 1, 0, 0])).deaths.tolist() == [0, 1]


def test_two_equal_parts_are_both_counted():
    assert read_cases(rows({"A": [4, 5], "B": [4, 5], "C": [0, 0]})).cases.tolist() == [8, 10]


@pytest.mark.parametrize("name", ["", "Brazil"])
def test_unplaced_cases_or_a_capital_are_not_taken_for_the_total(name):
    with pytest.warns(DataWarning, match="one more part"):
        assert read_cases(rows({name: [1, 2], "A": [10, 20], "B": [5, 9]})).cases.tolist() == [
            16,
            31,
        ]


def test_parts_stand_in_where_the_total_is_missing():
    table = rows({"A": [1, 2, 3], "B": [10, 20, 30], "Total": [12, ..., None]})
    with pytest.warns(DataWarning, match="whole region"):
        assert read_cases(table).cases.tolist() == [12, 22, 33]


def test_a_subtotal_is_refused():
    with pytest.raises(DataError, match="'North total'.*may include"):
        read_cases(rows({"A": [1, 2], "B": [3, 4], "North total": [4, 6], "C": [50, 9]}))


@pytest.mark.parametrize("seed", range(5))
def test_totals_at_two_levels_count_each_person_once(seed):
    rng = np.random.default_rng(seed)
    cells = pd.MultiIndex.from_product(
        [DAYS, list("ABC"), ["F", "M"]], names=["date", "state", "sex"]
    )
    people = pd.Series(rng.poisson(30, len(cells)), cells, name="new_cases").reset_index()
    by_state = people.groupby(["date", "state"], as_index=False).new_cases.sum().assign(sex="Both")
    table = pd.concat([people, by_state[by_state.state != "B"]]).assign(country="X")
    with pytest.warns(DataWarning, match="whole region"):
        cases = read_cases(table.sample(frac=1, random_state=seed), duplicates="sum").cases
    assert cases.tolist() == people.groupby("date").new_cases.sum().tolist()


@pytest.mark.parametrize("region", [None, "Brazil"])
def test_a_refusal_names_the_column_and_its_first_suggestion_works(region):
    table = rows({"AA": [10, 20], "BB": [5, 7], "TOTAL": [15, 27]}, "estado")
    if region:
        table = pd.concat([table, rows({"TOTAL": [1, 1]}, "estado", country="Peru")])
    meant = "Brazil, TOTAL" if region else "TOTAL"
    with pytest.raises(DataError, match="'AA', 'BB', 'TOTAL'.*where={'estado': 'TOTAL'}"):
        read_cases(table.assign(id=range(len(table))), region)
    assert read_cases(table, region, where={"estado": "TOTAL"}).cases.tolist() == [15, 27]
    assert read_cases(table, meant, columns={"region": "estado"}).cases.tolist() == [15, 27]


@pytest.mark.parametrize("name", ["Statewide", "All districts", "Whole country", "United States"])
def test_a_total_that_has_unplaced_cases_is_known_by_its_name(name):
    table = rows({"AA": [60, 30], name: [100, 70], "BB": [35, 20]}, country="US")
    with pytest.warns(DataWarning, match="whole region"):
        assert read_cases(table).cases.tolist() == [100, 70]


@pytest.mark.parametrize("order", list(permutations(["country", "region", "region_name", "date"])))
def test_a_total_is_known_by_the_name_beside_its_code_in_any_order_of_columns(order):
    table = rows({"ES": [100], "ES11": [60], "ES12": [35]}, "region", country="Spain")
    table = table.assign(region_name=["Spain", "Galicia", "Asturias"])[[*order, "new_cases"]]
    with pytest.warns(DataWarning, match="whole region"):
        assert read_cases(table, "Spain").cases.tolist() == [100]


def test_a_part_that_may_be_the_total_is_not_added_in_silence():
    with pytest.warns(DataWarning, match="'00\\+' in 'province' may be a total"):
        read_cases(rows({"young": [60, 30], "00+": [100, 55], "old": [35, 20]}))


def test_a_few_cases_that_add_up_by_chance_are_no_total():
    with pytest.warns(DataWarning, match="added as one more part"):
        assert read_cases(rows({"A": [2, 1], "B": [1, 1], "C": [1, 0]})).cases.tolist() == [4, 2]


def test_recoveries_are_not_added_to_cases():
    table = rows({"recovered": [1, 2, 3], "confirmed": [5, 9, 4]}, "type")
    assert read_cases(table, duplicates="sum").cases.tolist() == [5, 9, 4]


def test_weeks_that_overlap_are_not_read_as_days():
    daily = pd.Series([5, 9, 4, 8, 3, 9, 2, 7, 4], DAYS.rename("date"))
    table = pd.DataFrame({"cases": daily, "weekly_cases": daily.rolling(7, 1).sum()})
    assert read_cases(table).cases.tolist() == daily.tolist()
    with pytest.raises(DataError, match="the weeks overlap"):
        read_cases(table[["weekly_cases"]])


@pytest.mark.parametrize("deaths", [[10, 12, 15, 19, 18, 22, 25, 29], [0, 0, 1, 1, 1, 2, 2, 2]])
def test_deaths_that_may_be_a_total_beside_daily_cases_are_reported(deaths):
    table = pd.DataFrame(
        {"date": DAYS[:8], "cases": [50, 9, 40, 8, 30, 9, 20, 7], "deaths": deaths}
    )
    with pytest.warns(DataWarning, match="'deaths' (seldom|never) falls"):
        read_cases(table)


def test_no_province_is_taken_for_the_total_by_chance():
    rng = np.random.default_rng(1)
    for _ in range(30):
        parts = {
            name: rng.poisson(mean, 9).cumsum()
            for name, mean in zip("ABC", (100, 60, 40), strict=True)
        }
        with warnings.catch_warnings(action="ignore"):
            read = read_cases(rows(parts, count="total_cases"))
        assert read.total_cases.tolist() == sum(parts.values()).tolist()


def test_a_total_is_preferred_to_a_province_that_has_nearly_everything():
    parts = {"Nairobi": [500, 600, 700], "Kisumu": [0, 0, 2], "Kenya": [500, 600, 702]}
    with pytest.warns(DataWarning, match="'Kenya'.*whole region"):
        assert read_cases(rows(parts, country="Kenya")).cases.tolist() == parts["Kenya"]


def test_a_blank_group_is_one_more_group():
    table = rows({"": [5, 8], "Died": [1, 2]}, "outcome")
    assert read_cases(table, duplicates="sum").cases.tolist() == [6, 10]


def test_dates_may_be_both_the_index_and_a_column():
    table = rows({"A": [5, 8]}).set_index("date", drop=False)
    assert read_cases(table).cases.tolist() == [5, 8]


def test_a_total_with_a_few_unplaced_cases_is_known_by_its_steps():
    parts = {"AA": [100, 200, 150, 300], "BR": [152, 271, 183, 392], "BB": [50, 70, 30, 90]}
    with pytest.warns(DataWarning, match="'BR'.*whole region"):
        assert read_cases(rows(parts)).cases.tolist() == parts["BR"]
