import pytest
from made_up import read, table

from epitext.errors import DataError

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


def test_which_column():
    with pytest.raises(DataError, match="columns={'date': 'date_onset'}"):
        read("date_onset,date_test,new_cases\n2020-03-01,2020-03-04,1")
    with pytest.raises(DataError, match="columns={'cases': 'new_cases'}"):
        read(table(new_cases=[1], daily_cases=[2]))
    with pytest.raises(DataError, match="No column is named like cases.*'value'"):
        read(table(value=[1]))
    with pytest.raises(DataError, match="No column is named like a date"):
        read("t,new_cases\n1,5\n2,6")
