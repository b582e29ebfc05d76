import pandas as pd
import pytest
from made_up import read

from epitext.errors import DataError

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


def test_day_or_month_first():
    text = "date,new_cases\n04/03/2020,1"
    with pytest.raises(DataError, match="dayfirst=True for 4 March 2020.*False for 3 April 2020"):
        read(text)
    assert read(text, dayfirst=True).index[0] == pd.Timestamp("2020-03-04")
    assert read(text, dayfirst=False).index[0] == pd.Timestamp("2020-04-03")
    with pytest.raises(DataError, match="'13/03/2020' is not a date with dayfirst=False"):
        read(text + "\n13/03/2020,1", dayfirst=False)
    with pytest.raises(DataError, match="mix two orders"):
        read(text + "\n13/03/2020,1\n03/14/2020,1")


def test_another_region_can_settle_the_order_of_dates():
    text = "country,date,new_cases\nMali,04/03/2020,1\nChad,13/03/2020,1"
    assert read(text, region="Mali").index[0] == pd.Timestamp("2020-03-04")


def test_dayfirst_leaves_iso_dates_alone():
    assert read("date,new_cases\n2020-03-04,1", dayfirst=True).index[0].month == 3
