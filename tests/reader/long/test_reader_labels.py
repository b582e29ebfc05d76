import io

import numpy as np
import pandas as pd
import pytest
from made_up import added, grouped

from epitext import read_cases
from epitext.errors import DataError

pytestmark = pytest.mark.filterwarnings("error", "ignore::epitext.errors.DataWarning")


def test_two_flags_are_four_groups():
    assert added(
        "tested/travelled", {"0/0": [5, 7], "0/1": [4, 2], "1/0": [3, 4], "1/1": [6, 9]}
    ) == [18, 22]


def test_a_stray_cell_makes_no_group():
    zones = grouped(
        "zone", {"N": [100, 110, 120], "S": [50, 60, 70], "W": [20, 30, 40]}, "total_cases"
    )
    zones.insert(1, "in_ward", ["", "0", *[""] * 7])
    assert read_cases(zones, duplicates="sum").total_cases.tolist() == [170, 200, 230]
    with pytest.raises(DataError, match="where={'zone': 'N'}"):
        read_cases(zones)


@pytest.mark.parametrize(("rule", "deaths"), [("first", [3, 5]), ("last", [2, 4])])
@pytest.mark.parametrize("cases", [[100, 130, None, None], [None, None, 100, 130]])
def test_first_and_last_prefer_a_count_to_a_blank(rule, deaths, cases):
    sources = grouped("source", {"ministry": [3, 5], "hospitals": [2, 4]}, "total_deaths")
    result = read_cases(sources.assign(total_cases=cases), duplicates=rule)
    assert (result.total_cases.tolist(), result.total_deaths.tolist()) == ([100, 130], deaths)


def test_a_second_choice_can_be_made_within_the_first():
    groups = {
        "nation/ministry": [100, 130],
        "nation/institute": [98, 127],
        "district/ministry": [10, 12],
    }
    sources = grouped("level/source", groups, "total_cases")
    with pytest.raises(DataError, match="where={'source': 'ministry'}"):
        read_cases(sources, "nation", columns={"region": "level"})
    result = read_cases(sources, "nation, ministry", columns={"region": "source"})
    assert result.total_cases.tolist() == [100, 130]


def test_a_register_of_single_cases_with_flags_is_added():
    rng = np.random.default_rng(2)
    sizes = {"zone": 30, "age": 6, "sex": 2, "flag": 2}
    rows = pd.DataFrame({name: rng.integers(size, size=1500) for name, size in sizes.items()})
    rows["date"] = pd.Timestamp("2021-03-01") + pd.to_timedelta(rng.integers(20, size=1500), "D")
    rows["new_cases"] = rng.geometric(0.8, 1500)
    result = read_cases(io.StringIO(rows.to_csv(index=False)), duplicates="sum")
    assert result.cases.tolist() == rows.groupby("date").new_cases.sum().tolist()


def test_a_remark_that_happens_to_tell_rows_apart_is_no_group():
    zones = grouped("zone", {"N": [100, 110, 120], "S": [50, 60, 70], "W": [20, 30]}, "total_cases")
    zones["remark"] = ["late", "", "checked", "", "checked", "late", "checked", "late"]
    assert read_cases(zones, duplicates="sum").total_cases.tolist() == [170, 200, 220]
