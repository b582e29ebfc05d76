"""Small tables and files, made up for the reader's tests."""

import io

import openpyxl
import pandas as pd

from epitext import read_cases

DAYS = pd.date_range("2021-03-13", periods=9)


def read(text, *arguments, **options):
    return read_cases(io.StringIO(text), *arguments, **options)


def table(freq="D", **columns):
    days = pd.date_range("2020-03-01", periods=len(next(iter(columns.values()))), freq=freq)
    return pd.DataFrame(columns, index=days.rename("date")).to_csv()


def frame(columns):
    days = pd.date_range("2021-03-13", periods=len(next(iter(columns.values()))), name="date")
    return pd.DataFrame(columns, index=days)


def rows(parts, column="province", count="new_cases", country="Brazil"):
    """A long table. None is an empty cell, and ... a day with no row."""
    listed = [
        (day, country, name, value)
        for name, values in parts.items()
        for day, value in zip(DAYS, values, strict=False)
        if value is not ...
    ]
    return pd.DataFrame(listed, columns=["date", "country", column, count])


def grouped(columns, groups, count="new_cases"):
    """A long table from each group's labels, joined by "/", and its counts."""
    rows = [
        (day, "Utopia", *labels.split("/"), value)
        for labels, values in groups.items()
        for day, value in zip(pd.date_range("2021-03-01", periods=len(values)), values, strict=True)
    ]
    return pd.DataFrame(rows, columns=["date", "country", *columns.split("/"), count])


def added(*arguments):
    return read_cases(grouped(*arguments), duplicates="sum").cases.tolist()


def workbook(hidden=(), **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return io.BytesIO(file.getvalue())
