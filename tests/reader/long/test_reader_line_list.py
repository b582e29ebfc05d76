import pytest
from made_up import read

from epitext.errors import DataError, DataWarning

pytestmark = [
    pytest.mark.filterwarnings("error::epitext.errors.DataWarning"),
    pytest.mark.filterwarnings("ignore:The rows are weekly"),
]


LINE_LIST = """ID,district,Date of symptom onset,date_of_birth
101,East,2021-03-13,1990-01-01
102,East,2021-03-13,1990-01-01
103,Harbour,2021-03-16,1985-05-05
104,East,2021-03-14,2001-02-03
"""


def test_a_line_list_is_counted_and_quiet_days_are_zero():
    with pytest.raises(DataError, match="line_list=True"):
        read(LINE_LIST, region="East")
    assert read(LINE_LIST, line_list=True).cases.tolist() == [2, 1, 0, 1]
    assert read(LINE_LIST, line_list=True, region="East").total_cases.tolist() == [2, 3]


def test_a_line_list_is_not_asked_for_a_region_or_taken_for_a_wide_table():
    dates = "id,date,date_admitted,date_of_death\n" + "1,2021-03-13,2021-03-15,2021-03-20\n" * 2
    for text in (LINE_LIST, dates):
        with pytest.raises(DataError, match="line_list=True"):
            read(text)
    with pytest.warns(DataWarning, match="counted by 'date'. Passed over: 'date_admitted'"):
        assert read(dates, line_list=True).cases.tolist() == [2]
    deaths = read(dates, line_list=True, columns={"date": "date_of_death"}, measure="deaths").deaths
    assert deaths["2021-03-20"] == 2


def test_a_case_with_no_date_is_reported_and_a_bad_date_refused():
    text = "id,onset\n1,2021-03-13\n2,\n3,unknown\n"
    with pytest.warns(DataWarning, match=r"2 row\(s\) without a date"):
        assert read(text, line_list=True).cases.tolist() == [1]
    with pytest.raises(DataError, match="Line 5 has '2021-02-30'"):
        read(text + "4,2021-02-30", line_list=True)
    with pytest.warns(DataWarning, match="2031-03-14.*line 3.*Check the years"):
        read("onset\n2021-03-13\n2031-03-14", line_list=True)


def test_a_line_list_by_week_or_by_day_number():
    weekly = read("year_week\n2021-10\n2021-10\n2021-12", line_list=True, weeks="iso")
    assert weekly.cases.tolist() == [2, 0, 1]
    assert read("day\n3\n1\n1", line_list=True).cases.to_dict() == {1: 2, 2: 0, 3: 1}


def test_a_line_list_by_the_end_of_each_week_stays_weekly():
    table = read("id,week_ending\n1,2021-03-07\n2,2021-03-07\n3,2021-03-21\n", line_list=True)
    assert table.cases.tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("column", "cell", "measure", "said"),
    [
        ("new_cases", "6", None, "Passed over: 'new_cases'"),
        ("count", "12", None, "Passed over: 'count'"),
        ("died", "no", "deaths", "Passed over: 'died'"),
        ("outcome", "Recovered", "deaths", "line 2, which says 'Recovered'"),
        ("classification", "Not a case", None, "which says 'Not a case'"),
    ],
)
def test_what_counting_the_rows_ignores_is_reported(column, cell, measure, said):
    with pytest.warns(DataWarning, match=said):
        read(f"date,{column}\n2021-03-13,{cell}\n", line_list=True, measure=measure)


def test_case_numbers_are_not_counts():
    text = "".join(f"{case},2021-03-1{day}\n" for day, case in enumerate([2, 6, 1, 5, 3, 4]))
    with pytest.raises(DataError, match="seems to number the cases"):
        read("case_no,date\n" + text)


@pytest.mark.parametrize("year", [2920, 9020, 1020])
def test_a_far_year_is_refused_by_its_line(year):
    with pytest.raises(DataError, match=rf"{year}-01-03 \(line 4\).*Correct the year"):
        read(f"onset\n2020-01-01\n2020-01-02\n{year}-01-03", line_list=True)
