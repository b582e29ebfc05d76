import io

import numpy as np
import pytest
from made_up import table

from epitext import read_cases
from epitext.errors import DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


@pytest.mark.parametrize(
    ("text", "message", "cases"),
    [
        (table(total_cases=[5, 9, 8]), "falls.*3 March 2020.*remove_negatives", [5, 4, -1]),
        (
            table(total_cases=[5, None, 9]),
            "missing on 2 March.*fill_gaps",
            [5, np.nan, 4],
        ),
        (table(new_cases=[5, "n/a", 9]), "missing on 2 March", [5, np.nan, 9]),
        (
            "date,total_cases\n2020-03-01,1\n2020-03-04,7",
            "missing from 2 March",
            [1, 6],
        ),
        (table("W", new_cases=[7, 9, 8]), "weekly.*to_daily", [7, 9, 8]),
        (table(new_cases=[1, 2], total_cases=[1, 9]), "differs from the rise", [1, 2]),
        (table(new_cases=[1, None], total_cases=[1, 1]), "read as 0", [1, 0]),
        (table(total_cases=[900, 910, 925]), "starts at 900", [900, 10, 15]),
    ],
)
def test_oddities_are_reported_and_kept(text, message, cases):
    with pytest.warns(DataWarning, match=message) as caught:
        result = read_cases(io.StringIO(text))
    np.testing.assert_array_equal(result.cases, cases)
    assert [warning.filename for warning in caught] == [__file__]
