"""Made-up numbers in the layouts of Our World in Data, ECDC and the New York Times."""

import io

import pandas as pd
import pytest
from made_up import read

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = [
    pytest.mark.filterwarnings("error::epitext.errors.DataWarning"),
    pytest.mark.filterwarnings("ignore:The rows are weekly"),
    pytest.mark.filterwarnings("ignore:The weeks were read as ISO"),
]

CASES, DEATHS = [3, 5, 9], [0, 1, 2]  # they rise, so only the layout says that they are new
ECDC_PLACE = "countriesAndTerritories,geoId,countryterritoryCode,popData2019,continentExp"
LAYOUTS = {
    "OWID to 2024": (
        "iso_code,continent,location,date,total_cases,new_cases,new_cases_smoothed,total_deaths,"
        "new_deaths,new_deaths_smoothed,total_cases_per_million,reproduction_rate,icu_patients,"
        "weekly_hosp_admissions,positive_rate,tests_per_case,cardiovasc_death_rate,population",
        "{code},Africa,{place},{day:%Y-%m-%d},{C}.0,{c}.0,1.143,{D}.0,{d}.0,0.143,0.2,1.1,,,0.1,"
        "10.0,218.6,5000000.0",
    ),
    "OWID from 2024": (
        "country,date,total_cases,new_cases,new_cases_smoothed,total_cases_per_million,"
        "total_deaths,new_deaths,excess_mortality_cumulative,code,continent,population",
        "{place},{day:%Y-%m-%d},{C},{c},1.143,0.2,{D},{d},,{code},Africa,5000000",
    ),
    "OWID full_data": (
        "date,location,new_cases,new_deaths,total_cases,total_deaths,weekly_cases,weekly_deaths,"
        "biweekly_cases,biweekly_deaths",
        "{day:%Y-%m-%d},{place},{c},{d},{C},{D},70,7,140,14",
    ),
    "ECDC daily": (
        f"dateRep,day,month,year,cases,deaths,{ECDC_PLACE},"
        "Cumulative_number_for_14_days_of_COVID-19_cases_per_100000",
        "{day:%d/%m/%Y},{day.day},{day.month},{day.year},{c},{d},{joined},XX,{code},500,Africa,1.85",
    ),
    "ECDC weekly, 2020": (
        f"dateRep,year_week,cases_weekly,deaths_weekly,{ECDC_PLACE},"
        "notification_rate_per_100000_population_14-days",
        "{day:%d/%m/%Y},{day:%G-%V},{c},{d},{joined},XX,{code},5000000,Africa,7.56",
    ),
    "ECDC weekly, from 2021": (
        "country,country_code,continent,population,indicator,weekly_count,year_week,rate_14_day,"
        "cumulative_count,source",
        '{place},{code},Africa,500,cases,{c},{day:%G-%V},NA,{C},"Epidemic intelligence, weekly"\n'
        '{place},{code},Africa,500,deaths,{d},{day:%G-%V},0.2,{D},"Epidemic intelligence, weekly"',
    ),
    "NYT states": ("date,state,fips,cases,deaths", "{day:%Y-%m-%d},{place},53,{C},{D}"),
    "NYT counties": (
        "date,county,state,fips,cases,deaths",
        "{day:%Y-%m-%d},Lake,{place},53061,{C},{D}",
    ),
    "NYT rolling averages": (
        "date,geoid,state,cases,cases_avg,cases_avg_per_100k,deaths,deaths_avg,deaths_avg_per_100k",
        "{day:%Y-%m-%d},{code},{place},{c},0.14,0,{d},0,0",
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_region_is_all_that_is_needed(layout):
    header, row = LAYOUTS[layout]
    days = pd.date_range("2020-04-05", periods=3, freq="7D" if "weekly" in layout else "D")
    lines = [
        row.format(
            **{"place": place, "joined": place.replace(" ", "_"), "code": code, "day": day},
            **{"c": k * CASES[t], "C": k * sum(CASES[: t + 1])},
            **{"d": k * DEATHS[t], "D": k * sum(DEATHS[: t + 1])},
        )
        for place, code, k in [("South Land", "SLD", 1), ("North Land", "NLD", 2)]
        for t, day in enumerate(days)
    ]
    text = "\n".join([header, *(lines[::-1] if "dateRep" in header else lines)])
    for source in (io.StringIO(text), pd.read_csv(io.StringIO(text))):
        table = read_cases(source, region="South Land")
        assert list(table.index) == list(days)
        assert table.T.values.tolist() == [CASES, DEATHS, [3, 8, 17], [0, 1, 3]]


def test_the_national_file_of_the_new_york_times(tmp_path):
    text = "date,cases,deaths\n2020-01-21,1,0\n2020-01-22,1,0\n2020-01-23,3,1\n"
    with pytest.warns(DataWarning, match="New York Times.*cumulative=False"):
        assert read(text).cases.tolist() == [1, 0, 2]
    later = text.replace("2020-01", "2020-03")
    (tmp_path / "us.csv").write_text(later)
    with pytest.warns(DataWarning, match="New York Times.*cumulative=False"):
        assert read_cases(tmp_path / "us.csv").cases.tolist() == [1, 0, 2]
    with pytest.raises(DataError, match="cumulative=True"):
        read(later)


COUNTIES = """date,county,state,fips,cases,deaths
2020-04-01,Utah,Utah,49049,9,0
2020-04-01,Unknown,Utah,,2,0
2020-04-01,Iron,Utah,49021,1,0
2020-04-01,Iron,Michigan,26071,3,0
2020-04-02,Utah,Utah,49049,12,1
2020-04-02,Iron,Utah,49021,4,0
2020-04-02,Iron,Michigan,26071,8,0
"""


def test_a_county_named_like_its_state_is_one_part_and_unknown_with_no_row_has_no_cases():
    assert read(COUNTIES, "Utah").total_cases.tolist() == [12, 16]
    assert read(COUNTIES, "Utah, Utah").total_cases.tolist() == [9, 12]


def test_a_countys_missing_row_does_not_lower_the_running_total():
    with pytest.warns(DataWarning, match="'Iron'.*missing.*3 April 2020"):
        table = read(COUNTIES + "2020-04-03,Utah,Utah,49049,13,1", "Utah")
    assert table.total_cases.tolist() == [12, 16, 17]


def test_a_name_that_two_states_share_needs_its_state():
    with pytest.raises(DataError, match="where={'state': 'Utah'}"):
        read(COUNTIES, "Iron")
    assert read(COUNTIES, "Iron, Michigan").total_cases.tolist() == [3, 8]
    assert read(COUNTIES, "Iron, Utah", columns={"region": "state"}).cases.tolist() == [1, 3]


def test_new_counts_saved_under_the_same_header_are_not_taken_for_totals():
    rows = (f"2020-04-0{t + 1},Utah,49,{n},0\n" for t, n in enumerate([4, 2, 7, 3, 9]))
    with pytest.warns(DataWarning, match="read as new counts"):
        assert read("date,state,fips,cases,deaths\n" + "".join(rows)).cases.sum() == 25


@pytest.mark.parametrize("columns", [None, {"cases": "value"}])
def test_cases_and_deaths_in_one_column(columns):
    text = "location_name,indicator,year_week,value\n" + "".join(
        f"X,{name},2021-{10 + t},{n * k}\n"
        for name, k in (("cases", 10), ("deaths", 1))
        for t, n in enumerate([7, 14, 10])
    )
    table = read(text.replace("cases", "Cases ", 1), columns=columns)
    assert table[["cases", "deaths"]].T.values.tolist() == [[70, 140, 100], [7, 14, 10]]
    assert list(table.index) == list(pd.date_range("2021-03-14", periods=3, freq="7D"))
