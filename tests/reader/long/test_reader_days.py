"""Weeks, day numbers, dates in pieces or without a year, and line lists."""

import datetime

import pandas as pd
import pytest
from made_up import read

from epitext import counts
from epitext._reader.text.dates import readings
from epitext.errors import DataError, DataWarning

pytestmark = [
    pytest.mark.filterwarnings("error::epitext.errors.DataWarning"),
    pytest.mark.filterwarnings("ignore:The rows are weekly"),
]


def days(header, *labels, **options):
    table = read(f"{header},new_cases\n" + "".join(f"{label},5\n" for label in labels), **options)
    return [f"{day:%Y-%m-%d}" for day in table.index]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        *(("year_week", form) for form in ("2021-{}", "2021{}", "2021-W{}", "2021 w{}", "{}/2021")),
        ("year,week", "2021,{}"),
        ("Epi week,Year", "W{},2021"),
        ("ano,semana", "21,{}"),
    ],
)
def test_weeks_are_iso_and_the_reader_says_so(header, form):
    labels = form.format(10), form.format(11)
    with pytest.warns(DataWarning, match="read as ISO weeks, ending on Sunday.*weeks='cdc'"):
        assert days(header, *labels) == ["2021-03-14", "2021-03-21"]
    assert days(header, *labels, weeks="cdc") == ["2021-03-13", "2021-03-20"]


def test_mmwr_weeks_are_known_by_their_name():
    with pytest.warns(DataWarning, match=r"read as CDC \(MMWR\) weeks"):
        assert days("MMWR year,MMWR week", "2014,53", "2015,1") == ["2015-01-03", "2015-01-10"]
    with pytest.raises(DataError, match="'53' in 'week', which is not a week.*'cdc'"):
        days("year,week", "2014,52", "2014,53")


def test_week_ends_agree_with_the_calendar():
    for day in pd.date_range("2003-01-05", "2030-12-31", freq="W-SUN").date:
        year, week, _ = day.isocalendar()
        assert readings(f"{year}-W{week}", "iso").day_first == day
        wednesday = day + datetime.timedelta(3)  # a CDC week is in the year of its Wednesday
        week = (wednesday.timetuple().tm_yday + 6) // 7
        assert readings(f"{wednesday.year}-W{week}", "cdc").day_first == day + datetime.timedelta(6)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("year,month,date", "2021,3,{}"),
        ("Day,Month,Year", "{},03,21"),
        ("year,month,day", "2021,March,{}"),
        ("year,month,day", "2021.0,3.0,{}.0"),
        ("dia,mes,año", "{},3,2021"),
        ("year,date", "2021,{} Mar"),
    ],
)
def test_a_date_in_several_columns(header, form):
    assert days(header, form.format(4), form.format(5)) == ["2021-03-04", "2021-03-05"]


@pytest.mark.parametrize(
    ("header", "form"),
    [("Date", "{} March "), ("date", "Mar-{}"), ("date", "{}/03"), ("month,day", "3,{}")],
)
def test_dates_with_no_year_are_given_one(header, form):
    labels = form.format(13), form.format(14)
    with pytest.raises(DataError, match="has no year.*year=2021"):
        days(header, *labels)
    assert days(header, *labels, year=1978) == ["1978-03-13", "1978-03-14"]


@pytest.mark.parametrize("order", [1, -1])
def test_the_given_year_is_that_of_the_earliest_date(order):
    with pytest.warns(DataWarning, match="new year.*2020 to 2021"):
        assert days("date", *["31 Dec", "1 Jan"][::order], year=2020) == [
            "2020-12-31",
            "2021-01-01",
        ]
    with pytest.warns(DataWarning, match="pass a new year"):
        weeks = days("week", *[52, 1][::order], year=2021, weeks="iso")
    assert weeks == ["2022-01-02", "2022-01-09"]


def test_each_region_starts_in_the_given_year():
    year = pd.date_range("2021-01-01", "2021-12-31")
    text = "".join(f"{place},{day:%d %b},1\n" for place in "AB" for day in year)
    assert read("country,date,new_cases\n" + text, region="B", year=2021).index.equals(year)


def test_a_year_that_cannot_be_told_is_refused():
    with pytest.raises(DataError, match="where a new year begins"):
        days("date", "1 Jan", "20 Jul", "1 Feb", year=2021)
    with pytest.raises(DataError, match="Line 3 has '29 Feb'"):
        days("date", "28 Feb", "29 Feb", year=2021)


def test_a_column_for_each_date_with_no_year():
    table = read("country,13 Mar,14 Mar\nX,1,4", year=2021, measure="cases", cumulative=True)
    assert table.cases["2021-03-14"] == 3


def test_day_numbers_label_the_rows():
    table = read("day,new_cases\n0,2\n1,4\n2,9")
    assert (table.index.name, table.total_cases.to_dict()) == ("day", {0: 2, 1: 6, 2: 15})
    assert read("t,new_cases\nDay 1,2\nDay 2,4", columns={"date": "t"}).cases.to_dict() == {
        1: 2,
        2: 4,
    }
    with pytest.raises(DataError, match="days of the month"):
        read("day,new_cases\n30,2\n31,4\n1,9")


def test_day_numbers_are_checked_and_repaired_as_dates_are():
    with pytest.warns(DataWarning, match="missing from day 3|negative.*day 5"):
        table = read("day,total_cases\n1,10\n2,30\n4,50\n5,45\n6,47")
    repaired = counts.remove_negatives(counts.fill_gaps(table))
    assert repaired.cases.to_dict() == {1: 9, 2: 18, 3: 9, 4: 9, 5: 0, 6: 2}


@pytest.mark.parametrize("label", ["Week_of_outbreak", "semaine", "month", "Year"])
def test_longer_periods_are_not_read_as_day_numbers(label):
    with pytest.raises(DataError, match="no year|not a year"):
        read(f"{label},new_cases\n1,5\n2,9\n3,4\n", columns={"date": label})


def test_weeks_dated_by_their_first_day_say_what_follows():
    with pytest.warns(DataWarning, match="fit expects the last day"):
        assert days("Week commencing", "2020-11-02", "2020-11-09") == ["2020-11-02", "2020-11-09"]
