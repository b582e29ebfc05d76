"""Groups that overlap, levels of places, and the columns that tell rows apart."""

import numpy as np
import pytest
from made_up import added, grouped

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error", "ignore::epitext.errors.DataWarning")

A, B, C, D = np.random.default_rng(0).integers(20, 200, (4, 8))


@pytest.mark.parametrize(
    ("groups", "named"),
    [
        ({"M": A + B, "F": C + D, "young": A + C, "old": B + D}, "'M', 'F'|'F', 'M'"),
        ({"England": A + B, "North": A, "South": B, "Wales": C}, "'England'.*add up to the same"),
        ({"Big": A + B, "a": A, "b": B, "Isle": C * (C.max() == C)}, "'Big'.*add up to the same"),
        ({"0-17": A, "18-64": B, "65+": C + D, "80+": D}, r"'65\+', '80\+'.*overlap"),
        ({"M": A + B, "F": C + D, "0-59": A + C - 3, "60+": B + D}, "the same people"),
        ({"region": A + B + 9, "district": A}, "lie inside one another"),
        ({"Both": A, "PCR": B + 200}, "named like a total"),
    ],
)
def test_groups_that_overlap_are_refused_by_name(groups, named):
    with pytest.raises(DataError, match=named):
        added("group", groups)
    with pytest.raises(DataError) as refusal:
        read_cases(grouped("group", groups))
    assert "duplicates='sum'" not in str(refusal.value)


def test_one_place_beside_its_parts_is_found_among_many():
    counts = np.random.default_rng(1).poisson(30, (40, 60))
    places = {f"p{k}": row for k, row in enumerate(counts)} | {"Coast": counts[:9].sum(axis=0)}
    with pytest.raises(DataError, match="'Coast'.*add up to the same"):
        read_cases(grouped("province", places))


@pytest.mark.parametrize(
    "groups",
    [
        {"0-10": A, "10-20": B, "20+": C},
        {"0-11 months": A, "1-4 years": B, "5+": C},
        {"<5": A, "5": B, ">5": C},
        {"All other": A + 200, "Under five": B},
    ],
)
def test_ages_that_do_not_overlap_are_added(groups):
    assert added("age", groups) == sum(groups.values()).tolist()


@pytest.mark.parametrize(
    ("columns", "groups"),
    [
        ("sex/age", {"M/": A + B, "F/": C + D, "/young": A + C, "/old": B + D}),
        ("by/group", {"sex/M": A + B, "sex/F": C + D, "age/young": A + C, "age/old": B + D}),
        ("level/name", {"0/UT": A + B + C + D, "1/x": A + B, "1/y": C, "1/z": D}),
        ("level/name", {"nation/UT": A + B + C + D, "department/x": A, "department/y": C}),
        ("level/region", {"nation/UT": A + B + C + D, "department/x": A, "department/y": C}),
        ("zone/name", {"n/N": A + B, "n/a": A, "n/b": B, "s/S": C + D, "s/c": C, "s/d": D}),
        ("group", {"Total": A + B + C + D, "M": A + B, "F": C + D, "young": A + C, "old": B + D}),
    ],
)
def test_people_who_are_listed_twice_are_counted_once(columns, groups):
    assert added(columns, groups) == (A + B + C + D).tolist()


@pytest.mark.parametrize("count", ["new_cases", "total_cases"])
@pytest.mark.parametrize("stray", [[-3, -2, 4, 1, -3, 0, 2, -1], (A + B + C) // 10])
def test_an_oddly_named_total_that_strays_is_named(stray, count):
    groups = {"a": A, "b": B, "c": C, "ZZ": A + B + C + stray}
    groups = {n: x.cumsum() if count == "total_cases" else x for n, x in groups.items()}
    with pytest.warns(DataWarning, match="'ZZ'.*twice.*where={'zone': 'ZZ'}"):
        added("zone", groups, count)


def test_groups_that_are_multiples_of_one_curve_are_all_added():
    assert added("zone", {f"z{k}": k * A for k in range(1, 6)}) == (15 * A).tolist()


def test_crossed_groups_with_some_people_of_unknown_age_are_counted_once():
    groups = {"M/": A + B, "F/": C + D, "/young": A + C - 9, "/old": B + D}
    assert added("sex/age", groups) == (A + B + C + D).tolist()


def test_a_total_with_no_label_is_refused():
    with pytest.raises(DataError, match="sum of the others, as on line 18"):
        added("remark", {"": A, " ": B, "  ": A + B})


def test_a_coincidence_is_no_surer_for_standing_in_the_running_total_too():
    few = grouped("zone", {"a": [2, 3], "b": [1, 1], "c": [1, 2]})
    few["total_cases"] = few.groupby("zone").new_cases.cumsum()
    assert read_cases(few, duplicates="sum").cases.tolist() == [4, 6]


@pytest.mark.parametrize("names", ["name", "region"])
def test_a_column_of_levels_is_not_added_over_though_most_parts_are_missing(names):
    places = grouped(f"level/{names}", {"0/UT": 9 * A + D, "1/x": A, "1/y": B})
    with pytest.raises(DataError, match="inside one another.*where={'level': '0'}"):
        read_cases(places, duplicates="sum")
    assert read_cases(places, "0", columns={"region": "level"}).cases.tolist() == list(9 * A + D)
    assert added("level/sex", {"1/F": A, "1/M": B, "2/F": C, "2/M": D}) == list(A + B + C + D)


@pytest.mark.parametrize("other", ["Active", "Negative", "Tests", "Deaths (all causes)"])
def test_cases_are_not_added_to_other_things(other):
    with pytest.raises(DataError, match="where={'group': 'Fever cases'}"):
        added("group", {other: A + 500, "Fever cases": B})


def test_a_running_total_is_neither_added_to_new_counts_nor_taken_for_them_in_silence():
    rows = grouped("group", {"Fever cases": A, "Cumulative fever cases": A.cumsum()})
    with pytest.raises(DataError, match="running totals.*where="):
        read_cases(rows, duplicates="sum")
    where = {"group": "Cumulative fever cases"}
    with pytest.warns(DataWarning, match="Cumulative.*cumulative=True"):
        read_cases(rows, where=where)
    assert read_cases(rows, where=where, cumulative=True).cases.tolist() == A.tolist()
