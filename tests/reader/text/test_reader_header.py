import pytest
from made_up import workbook

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


def test_a_sheet_of_numbers_that_is_passed_over_is_named():
    north = [["Country", None, "Tally"], ["Northland", "2021-03-13", 5], ["Northland", "x", 6]]
    south = [["Country", "Date", "new_cases"], ["Southland", "2021-03-13", 4]]
    said = "worksheet 'South' was read. Passed over: 'North'"
    with pytest.warns(DataWarning, match=said):
        assert read_cases(workbook(North=north, South=south)).cases.tolist() == [4]
    with pytest.raises(DataError, match=f"no place called 'Northland'.*{said}"):
        read_cases(workbook(North=north, South=south), "Northland")


def test_a_visible_sheet_is_preferred_to_a_hidden_one():
    old, new = ([["date", "new_cases"], ["2021-03-13", n], ["2021-03-14", n]] for n in (1, 2))
    with pytest.warns(DataWarning, match="'New' was read. Passed over: 'Old'"):
        assert read_cases(workbook(["Old"], Old=old, New=new)).cases.tolist() == [2, 2]
