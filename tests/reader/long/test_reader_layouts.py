"""The layouts that WHO, Our World in Data and Johns Hopkins publish."""

import pandas as pd
import pytest
from made_up import read

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")

WIDE = """Province/State,Country/Region,Lat,Long,3/1/20,3/2/20,3/3/20
,"Korea, South",35.9,127.8,1,3,7
Reunion,France,-21.1,55.5,0,1,1
,France,46.2,2.2,10,20,35
"""

MANY_COLUMNS = """iso_code,continent,location,date,total_cases,new_cases,new_cases_smoothed,\
total_deaths,new_deaths,new_deaths_smoothed,total_cases_per_million,weekly_cases,new_tests,\
positive_rate,cardiovasc_death_rate,last_updated_date
NER,Africa,Niger,2020-04-01,5.0,5.0,0.714,1.0,1.0,0.143,0.207,5,90,0.1,238.3,2021-01-01
NER,Africa,Niger,2020-04-02,9.0,4.0,1.286,1.0,0.0,0.143,0.372,9,80,0.1,238.3,2021-01-01
NGA,Africa,Nigeria,2020-04-01,7.0,7.0,1.000,0.0,0.0,0.000,0.034,7,70,0.1,181.0,2021-01-01
NGA,Africa,Nigeria,2020-04-02,8.0,1.0,1.143,2.0,2.0,0.286,0.039,8,60,0.1,181.0,2021-01-01
"""


@pytest.mark.parametrize(
    ("region", "cases"),
    [("France", [10, 11, 15]), ("south korea", [1, 2, 4]), ("Réunion", [0, 1, 0])],
)
def test_wide_file_by_country_alias_or_province(region, cases):
    table = read(WIDE, region, measure="cases")
    assert list(table) == ["cases", "total_cases"]
    assert table.cases.tolist() == cases
    assert list(table.index) == list(pd.date_range("2020-03-01", periods=3))


def test_a_wide_file_is_known_by_its_name_or_reported(tmp_path):
    for name in ("deaths_global.csv", "recovered_global.csv", "download.csv"):
        (tmp_path / name).write_text(WIDE)
    assert list(read_cases(tmp_path / "deaths_global.csv", "France")) == ["deaths", "total_deaths"]
    with pytest.raises(DataError, match="recoveries"):
        read_cases(tmp_path / "recovered_global.csv", "France")
    with pytest.warns(DataWarning, match="measure="):
        assert "cases" in read_cases(tmp_path / "download.csv", "France")


def test_an_empty_cell_in_one_province_is_not_taken_for_zero():
    with pytest.warns(DataWarning, match="missing on 2 March 2020"):
        table = read(WIDE.replace("10,20,35", "10,,35"), "France", measure="cases")
    assert table.total_cases.isna().tolist() == [False, True, False]
    assert table.cases.sum() == 36


@pytest.mark.parametrize("region", ["Niger", " NIGER ", "NER"])
def test_long_file_with_many_similar_columns(region):
    assert read(MANY_COLUMNS, region).to_dict("list") == {
        "cases": [5, 4],
        "deaths": [1, 0],
        "total_cases": [5, 9],
        "total_deaths": [1, 1],
    }


def test_provinces_are_added_but_never_to_their_own_total():
    text = "country,state,date,total_cases\nX,a,2020-04-01,1\nX,a,2020-04-02,2\nX,b,2020-04-02,5\n"
    assert read(text).total_cases.tolist() == [1, 7]
    for whole in ("", "All"):
        with pytest.warns(DataWarning, match="whole region"):
            table = read(text + f"X,{whole},2020-04-01,1\nX,{whole},2020-04-02,7")
        assert table.total_cases.tolist() == [1, 7]


@pytest.mark.parametrize(("name", "message"), [("Kenia", "another spelling"), ("", "no region")])
def test_a_row_that_may_be_the_regions_is_reported(name, message):
    with pytest.warns(DataWarning, match=message):
        table = read(f"country,date,new_cases\nKenya,2020-04-01,1\n{name},2020-04-02,2", "Kenya")
    assert table.cases.tolist() == [1]


def test_columns_overrides_the_names():
    text = "Ort,Wann,Date,A,B,new_deaths\nx,2020-04-01,?,3,1,9\nx,2020-04-02,?,5,0,9\ny,2020-04-01"
    names = {"region": "ort", "date": "Wann", "total_cases": "A", "deaths": "B"}
    table = read(text, "x", cumulative=False, columns=names)
    assert (table.cases.tolist(), table.deaths.tolist()) == ([3, 2], [1, 0])
    assert "deaths" not in read(text, "x", columns=names | {"deaths": None})
    with pytest.raises(DataError, match="no column 'C'"):
        read(text, "x", columns=names | {"deaths": "C"})


def test_an_unrecognised_column_of_deaths_is_reported():
    with pytest.warns(DataWarning, match="'hospital deaths'"):
        assert "deaths" not in read("date,new cases,hospital deaths\n2020-04-01,3,1")


def test_a_result_saved_by_pandas_reads_back():
    table = read(MANY_COLUMNS, "Nigeria")
    pd.testing.assert_frame_equal(read(table.to_csv()), table)


def test_half_a_million_rows():
    days = pd.date_range("2020-01-01", periods=1000).strftime("%d/%m/%Y")
    rows = (f"Place {k},{day},{k * t}\n" for k in range(500) for t, day in enumerate(days))
    table = read("country,date,total_cases\n" + "".join(rows), "Place 499")
    assert table.cases.tolist() == [0] + [499] * 999
