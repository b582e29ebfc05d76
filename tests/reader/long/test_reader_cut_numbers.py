import pytest
from made_up import read, table

from epitext.errors import DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("date,cases,deaths\n2020-03-01,900,150\n2020-03-02,1,200", "Line 3.*1,200"),
        ("date,cases,notes\n2020-03-01,12,345\n2020-03-02,9000,late", "Line 2.*12,345"),
        ("date,deaths,cases\n2020-03-01,1,050", "Line 2.*1,050"),
        ("date,cases,deaths\n2020-03-01,1,100\n2020-03-02,1,350", "Line 2.*1,100"),
    ],
)
def test_a_thousands_comma_in_a_row_that_omits_its_last_cell(text, meant):
    with pytest.warns(DataWarning, match=meant):
        read(text, cumulative=False)


def test_ordinary_three_digit_neighbours_are_not_reported():
    assert read(table(new_cases=[900, 950], new_deaths=[99, 120])).deaths.sum() == 219
    assert read(table(new_deaths=[1, 2], new_cases=[200, 1200])).cases.sum() == 1400
    assert read(table(new_cases=[1, 400], total_cases=[950, 1350])).cases.sum() == 401
