"""What is ambiguous is refused with its cure, and what is odd is reported and kept."""

import pytest
from made_up import read, table

from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


@pytest.mark.parametrize(
    "values", [[1, 3, 7, 12], [5, 5, 5], [100, 120, 13, 140, 150], [*range(20), 15, 25, 24, 30]]
)
def test_counts_that_seldom_fall_could_be_either(values):
    with pytest.raises(DataError, match="cumulative=True.*cumulative=False"):
        read(table(cases=values))


def test_cumulative_settles_it():
    text = table(cases=[1, 3, 7])
    assert read(text, cumulative=True).cases.tolist() == [1, 2, 4]
    assert read(text, cumulative=False).total_cases.tolist() == [1, 4, 11]


def test_counts_that_go_up_and_down_are_daily():
    result = read(table(cases=[4, 2, 7, 3, 9], deaths=[0, 0, 1, 1, 2]))
    assert result.iloc[-1].tolist() == [9, 2, 25, 4]


def test_a_total_with_two_small_revisions_is_not_taken_for_new_counts():
    with pytest.raises(DataError, match="cumulative=True"):
        read(table(cases=[100, 120, 118, 150, 149, 170]))


def test_a_rising_column_read_like_its_neighbour_is_reported():
    text = table(cases=[10, 25, 40, 70, 95], deaths=[2, 1, 3, 1, 2])
    with pytest.warns(DataWarning, match="'cases' never falls.*'total_cases': 'cases'"):
        read(text)
    assert read(text, columns={"total_cases": "cases"}).cases.tolist() == [10, 15, 15, 30, 25]


def test_new_counts_read_as_a_total_are_reported():
    with pytest.warns(DataWarning) as caught:
        read(table(cases=[4, 2, 7, 3, 9]), cumulative=True)
    assert "pass cumulative=False" in str(caught[0].message)


def test_infected_may_be_prevalence():
    with pytest.raises(DataError, match="number ill"):
        read(table(Infected=[4, 9, 7, 3, 1]))
    assert read(table(Infected=[4, 9]), cumulative=True).cases.tolist() == [4, 5]


def test_daily_cases_beside_deaths_that_only_rise():
    text = table(cases=[4, 2, 7, 3, 9, 5, 8], deaths=[0, 1, 2, 4, 5, 7, 8])
    with pytest.raises(DataError, match="'total_deaths': 'deaths'"):
        read(text)
    assert read(text, columns={"total_deaths": "deaths"}).deaths.sum() == 8


def test_cumulative_overrules_names_only_if_it_can_mean_nothing_else():
    assert read(table(total_cases=[3, 5]), cumulative=False).cases.tolist() == [3, 5]
    mixed = read(table(total_cases=[3, 5], deaths=[1, 1]), cumulative=False)
    assert mixed.iloc[-1].tolist() == [2, 1, 5, 2]
