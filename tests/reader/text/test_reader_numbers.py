import pytest
from made_up import read

from epitext.errors import DataError

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


def test_thousands_or_decimals():
    text = "date,new_cases\n2020-03-01,12.000"
    with pytest.raises(DataError, match="Line 2 has '12.000'.*decimal="):
        read(text)
    assert read(text, decimal=".").cases.tolist() == [12]
    assert read(text, decimal=",").cases.tolist() == [12000]
