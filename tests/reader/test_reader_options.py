import pytest
from made_up import read, table

from epitext.errors import DataError

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")


@pytest.mark.parametrize(
    "options",
    [
        {"cumulative": "yes"},
        {"duplicates": "mean"},
        {"columns": {"case": "x"}},
        {"region": ["a"]},
        {"where": "F"},
    ],
)
def test_a_bad_argument_is_named(options):
    with pytest.raises(DataError, match=f"^{next(iter(options))} must"):
        read(table(new_cases=[1]), **options)
