import io

import pandas as pd
import pytest
from made_up import read, table

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


def test_which_region():
    text = "country,date,new_cases\nKenya,2020-03-01,1\nMali,2020-03-01,2"
    with pytest.raises(DataError, match="2 regions.*region='Kenya'"):
        read(text)
    with pytest.raises(DataError, match="'Kenia'.*Kenya"):
        read(text, region="Kenia")
    with pytest.raises(DataError, match="no column of regions"):
        read(table(new_cases=[1]), region="Kenya")


LEVELS = """date,level,source,total_cases
2021-03-01,nation,ministry,10
2021-03-01,nation,press,11
2021-03-01,world,who,9000
2021-03-02,nation,ministry,12
2021-03-02,world,who,9500
"""


def test_a_refusal_shows_the_labels_and_no_cure_that_would_read_the_world():
    with pytest.raises(DataError, match="'nation', 'world'.*where=") as refusal:
        read(LEVELS)
    assert "duplicates=" not in str(refusal.value)
    assert read(LEVELS, where={"source": "ministry"}).total_cases.tolist() == [10, 12]


def test_the_last_row_is_not_taken_from_another_label_in_silence():
    with pytest.warns(DataWarning, match="last row.*'ministry', 'press'.*where="):
        result = read(LEVELS, where={"level": "nation"}, duplicates="last")
    assert result.total_cases.tolist() == [11, 12]


@pytest.mark.parametrize("label", ["Confirmed, total", "a.*", "65+", "(none)", "", "NA", 7, 0.5])
def test_a_label_is_taken_literally(label):
    rows = pd.DataFrame({"day": [1, 1, 2, 2], "kind": [label, "ab"] * 2, "new_cases": [4, 3, 9, 5]})
    for source in (rows, io.StringIO(rows.to_csv(index=False))):
        assert read_cases(source, where={"kind": label}).cases.tolist() == [4, 9]


def test_a_list_means_any_of_its_labels():
    rows = pd.DataFrame({"day": 1, "age": ["0-64", "65+", "80+"], "new_cases": [40, 9, 5]})
    assert read_cases(rows, where={"age": ["0-64", "65+"]}, duplicates="sum").cases.tolist() == [49]


@pytest.mark.parametrize(
    ("where", "said"),
    [
        ({"level": "Nation"}, "'Nation'.*'nation', 'world'"),
        ({"tier": "nation"}, "no column 'tier'.*'level'"),
        ({"level": "world", "source": "press"}, "'press'.*'who'"),
        ({"level": []}, "'nation', 'world'"),
    ],
)
def test_a_choice_that_leaves_no_row_shows_what_there_is(where, said):
    with pytest.raises(DataError, match=said):
        read(LEVELS, where=where)


def test_a_label_in_other_capitals_is_not_left_out_in_silence():
    with pytest.warns(DataWarning, match=r"'f'.*left out.*\['F', 'f'\]"):
        read("day,sex,new_cases\n1,F,4\n2,f,9", where={"sex": "F"})
