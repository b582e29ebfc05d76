import pytest
from made_up import read

from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


def test_two_counts_for_one_date():
    text = "date,new_cases\n2020-03-01,1\n2020-03-02,2\n1 March 2020,4"
    with pytest.raises(DataError, match="Lines 2 and 4.*1 March 2020.*duplicates="):
        read(text)
    for rule, count in {"sum": 5, "first": 1, "last": 4}.items():
        assert read(text, duplicates=rule).cases.tolist() == [count, 2]


def test_an_exact_repeat_is_read_once_and_reported():
    with pytest.warns(DataWarning, match="line 3"):
        assert read("date,new_cases\n2020-03-01,2\n2020-03-01,2").cases.tolist() == [2]


def test_a_row_that_was_pasted_twice_is_not_added_in_silence():
    text = "day,sex,new_cases\n1,F,10\n1,M,4\n2,F,12\n2,M,7\n2,F,12\n2,M,7"
    with pytest.warns(DataWarning, match="line 6.*repeat.*delete"):
        read(text, duplicates="sum")
