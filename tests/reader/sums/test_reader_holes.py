import io

import pytest
from made_up import rows

from epitext import counts, read_cases
from epitext.errors import DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


@pytest.mark.parametrize("hole", [None, ...])
@pytest.mark.parametrize("column", ["province", "sex"])
def test_one_parts_hole_costs_no_other_part(hole, column):
    table = rows({"A": [5, hole, 9], "B": [4, 70, 2]}, column)
    with pytest.warns(DataWarning, match="'A'.*missing.*14 March 2021"):
        result = read_cases(table, duplicates="sum")
    assert counts.fill_gaps(result).cases.tolist() == [9, 70, 11]


@pytest.mark.parametrize("hole", [None, ...])
def test_a_part_that_stops_reporting_keeps_its_last_total(hole):
    table = rows({"A": [5, 8, hole, hole], "B": [4, 10, 30, 70]}, count="total_cases")
    with pytest.warns(DataWarning, match="'A'.*missing.*15 March 2021.*one name"):
        assert read_cases(table).total_cases.tolist() == [9, 18, 38, 78]


def test_an_empty_cell_in_a_sum_of_unnamed_rows_is_reported():
    text = "date,new_cases\n2021-03-13,4\n2021-03-13,\n2021-03-13,3"
    with pytest.warns(DataWarning, match="Line 3 has no count"):
        assert read_cases(io.StringIO(text), duplicates="sum").cases.tolist() == [7]


def test_a_place_that_enters_a_running_total_is_reported():
    parts = {"A": [100, 110, 125, 130], "B": [..., ..., 1000, 1004]}
    with pytest.warns(DataWarning, match="'B' enters the total on 15 March 2021 with 1,000"):
        read_cases(rows(parts, count="total_cases"), cumulative=True)


def test_a_renamed_part_is_named_before_parts_that_only_miss_a_day():
    parts = {f"isle {k}": [1, ..., 1, 1] for k in range(10)}
    parts |= {"North": [9, 20, 31, 45], "Old Port": [5, 6, ..., ...], "Port": [..., ..., 7, 8]}
    with pytest.warns(DataWarning, match="'Old Port'.*twice.*one name"):
        read_cases(rows(parts, count="total_cases"))


def test_a_file_that_leaves_out_its_zeros_has_no_holes():
    table = rows({"M": [1, ..., 2, 1], "F": [2, 1, ..., 1]}, "sex")
    assert read_cases(table, duplicates="sum").cases.tolist() == [3, 1, 2, 2]
