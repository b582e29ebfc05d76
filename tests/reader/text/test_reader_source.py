import gzip
import io
import zipfile

import pandas as pd
import pytest
from made_up import frame, workbook

from epitext import read_cases
from epitext.errors import DataError, DataWarning

pytestmark = pytest.mark.filterwarnings("error::epitext.errors.DataWarning")

PLAIN = "date,new_cases\n2021-03-13,7\n2021-03-14,14\n2021-03-15,10\n"


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return io.BytesIO(packed.getvalue())


def test_gz_and_zip():
    book = workbook(Data=[row.split(",") for row in PLAIN.split()]).getvalue()
    for file in (
        io.BytesIO(gzip.compress(PLAIN.encode("utf-16"))),
        zipped({"a/cases.csv": PLAIN, "readme.md": "Notes", "__MACOSX/a/._cases.csv": "x"}),
        zipped({"cases.txt": PLAIN}),
        zipped({"cases.xlsx": book}),
    ):
        assert read_cases(file).cases.tolist() == [7, 14, 10]


def test_a_zip_of_several_tables_needs_a_choice():
    files = {"a.csv": PLAIN, "deaths.csv": "country,2021-03-13,2021-03-14\nX,1,3"}
    with pytest.raises(DataError, match="'a.csv', 'deaths.csv'.*sheet="):
        read_cases(zipped(files))
    assert read_cases(zipped(files), sheet="deaths.csv", cumulative=True).deaths.tolist() == [1, 2]


def test_a_gz_file_is_held_to_the_limit_once_unpacked(monkeypatch):
    monkeypatch.setattr("epitext._reader.text.source.MAX_BYTES", 10_000)
    with pytest.raises(DataError, match="limit"):
        read_cases(io.BytesIO(gzip.compress(PLAIN.encode() * 1000)))


@pytest.mark.parametrize(
    "change",
    [
        lambda table: table,
        lambda table: table.reset_index(),
        lambda table: table.rename_axis(None),
        lambda table: table.new_cases,
        lambda table: table.astype("Int64").tz_localize("Asia/Tokyo"),
        lambda table: table.astype("float32").to_period("D"),
        lambda table: table.reset_index().astype(str).iloc[::-1],
        lambda table: table.assign(country="X").set_index("country", append=True),
        lambda table: table.T,
        lambda table: table.assign(remark=[["a"], None, "b\0"]),
    ],
)
def test_a_dataframe_reads_as_its_file_does(change):
    given = change(frame({"new_cases": [7, 14, 10]}))
    before = given.copy()
    pd.testing.assert_frame_equal(read_cases(given), read_cases(io.StringIO(PLAIN)))
    assert given.equals(before)


def test_a_dataframe_keeps_its_fractions_and_its_holes():
    with pytest.warns(DataWarning, match="not a whole number|missing on 14 March"):
        cases = read_cases(frame({"new_cases": [1.234, None, 2.0]})).cases
    assert cases.fillna(-1).tolist() == [1.234, -1, 2]


def test_a_wrong_name_says_where_the_file_was_looked_for(tmp_path):
    (tmp_path / "cases.csv").write_text(PLAIN)
    with pytest.raises(FileNotFoundError, match="'case.csv'.*'cases.csv'.*full path") as refusal:
        read_cases(tmp_path / "case.csv")
    assert isinstance(refusal.value, DataError) and tmp_path.name in str(refusal.value)


@pytest.mark.parametrize("encoding", [5, "klingon"])
def test_an_unknown_encoding_is_named(encoding):
    with pytest.raises(DataError, match=f"{encoding}.*right encoding"):
        read_cases(io.BytesIO(PLAIN.encode()), encoding=encoding)
