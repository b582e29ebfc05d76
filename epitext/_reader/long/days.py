"""The day of each row: from a date, a week, a month, a year, the parts of a date, or a number."""

import re

import numpy as np
import pandas as pd

from epitext._reader.notes import note
from epitext._reader.options import Options
from epitext._reader.text import dates
from epitext._reader.text.periods import month_form, week_form
from epitext._reader.vocabulary import DAY, MONTH, YEAR, key
from epitext.errors import DataError

_CONVENTIONS = {"iso": "ISO weeks, ending on Sunday", "cdc": "CDC (MMWR) weeks, ending on Saturday"}
_LEAP_YEAR = "2020"  # has 29 February, and a week 53 in both conventions
_LONGEST_STEP = 120  # days between rows; after a longer one it is unclear which year has come


def read_days(
    pieces: pd.DataFrame, label: str, publisher: str, options: Options
) -> tuple[pd.Series, str]:
    """Return the date or day number of each row that has one, and the period that a row covers.

    `pieces` has each row's "text" and "place", and its "month" and "year" if the file has such
    columns. `label` is the name of the column that the text is from.
    """
    weeks = options.weeks or ("cdc" if re.search("mmwr|cdc", key(label)) else "iso")
    weekly = options.weeks or re.search("week|wk|semana|semaine|woche", key(label))
    text, period = pieces["text"], "week" if weekly else "day"
    found = _whole_dates(text, weeks)
    if not found:
        # pandas saves whole numbers as 2021.0 if their column has a hole.
        pieces = pieces.replace(r"\.0$", "", regex=True)
        if not weekly:
            period = _period(pieces, label, options.year)
        text = _in_full(pieces, period, label, weeks, options)
        found = _whole_dates(text, weeks)
    usual = {"JHU": False, "ECDC": True}.get(publisher)
    days = text.map(dates.settle(found, options.dayfirst, usual)).dropna()

    if days.empty and period == "day" and not ({"month", "year"} & set(pieces) or options.year):
        if re.fullmatch(DAY, key(label)) or options.columns.get("date"):
            days = _day_numbers(pieces["text"], label)
    elif len(days) > 1 and re.search(r"\d-?[wW]\d", text[days.index[0]]):
        other = "iso" if weeks == "cdc" else "cdc"
        if not options.weeks:
            note(
                f"The weeks were read as {_CONVENTIONS[weeks]}, and dated by their last day. If "
                f"they are {_CONVENTIONS[other]}, pass weeks={other!r}."
            )
    elif re.search("w(ee)?k.*(start|begin|commenc)", key(label)):
        note(
            f"{label!r} dates each week by its first day, and was kept so. fit expects the last "
            "day, which .shift(6, 'D') gives, and to_daily needs dated='start'."
        )
    return days, period


def _whole_dates(text: pd.Series, weeks: str) -> dict[str, dates.Readings]:
    found = {each: dates.readings(each, weeks) for each in text.unique()}
    return {each: readings for each, readings in found.items() if readings}


def _period(pieces: pd.DataFrame, label: str, year: int | None) -> str:
    """Say whether texts that are not whole dates stand for a "day", a "month" or a "year".

    "Mar-21" could be a day or a month. It is a month if the column's name says so, or if the rows
    go from month to month, and do not go from year to year as "Mar-21", "Mar-22" would.

    >>> _period(pd.DataFrame({"text": ["Dec-20", "Jan-21", "Feb-21"]}), "date", None)
    'month'
    >>> _period(pd.DataFrame({"text": ["Mar-20", "Mar-21", "Mar-22"]}), "date", None)
    'day'
    """
    texts = pieces["text"].drop_duplicates()
    if re.fullmatch(MONTH, key(label)):
        return "month"
    if re.fullmatch(YEAR, key(label)):
        return "year"
    if texts.str.fullmatch(r"(1[6-9]|20)\d\d").mean() > 0.5 and not re.fullmatch(DAY, key(label)):
        return "year"
    if texts.str.fullmatch(r"\d{4}\W+\w+|\w+\W+\d{4}|[A-Za-z]{3,9}").mean() > 0.5:
        return "month"  # such as 2021-03, March 2021 or March
    named = texts[texts.str.contains("[A-Za-z]{3}")].map(month_form)
    months = [each.day_first for each in _whole_dates(named, "iso").values() if each.day_first]
    if len(months) < 2 or "year" in pieces or year not in (None, min(months).year):
        return "day"
    steps = np.diff([month.toordinal() for month in months])
    return "month" if np.median(abs(steps)) < 365 else "day"


def _in_full(
    pieces: pd.DataFrame, period: str, label: str, weeks: str, options: Options
) -> pd.Series:
    """Write each row's date in full, from its other columns or from year=."""
    text = pieces["text"]
    if period == "year":
        return text + "-m12"
    if period != "day":
        form = week_form if period == "week" else month_form
        forms = text.map({each: form(each) for each in text.unique()})
    elif "month" in pieces and text.str.fullmatch(r"\d\d?").any():
        forms = "<year> " + pieces["month"] + " " + text
    else:
        forms = text + " <year>"
    if "year" in pieces:
        return _written(forms, pieces["year"].map(dates.full_year))

    trial = _written(forms[forms.str.contains("<year>")], _LEAP_YEAR)
    found = _whole_dates(trial, weeks)
    if not found:
        return forms
    if options.year is None:
        raise DataError(
            f"{text[trial.isin(found).idxmax()]!r} in {label!r} has no year, and a date needs "
            "day, month and year. Pass the year of the earliest one, as in year=2021."
        )
    days = trial.map(dates.settle(found, options.dayfirst)).dropna()
    passed = days.map(lambda day: day.toordinal()).groupby(pieces["place"]).transform(_new_years)
    if passed.any():
        note(
            f"The dates pass a new year, and were read as running from {options.year} to "
            f"{options.year + passed.max()}."
        )
    return _written(forms, (options.year + passed).astype(str).reindex(forms.index, fill_value=""))


def _written(forms: pd.Series, years: pd.Series | str) -> pd.Series:
    return forms.combine(years, lambda form, year: form.replace("<year>", year))


def _new_years(days: pd.Series) -> pd.Series:
    """Count the new years since the earliest row, taking each row to be near the one before.

    >>> _new_years(pd.Series([364, 365, 1, 2])).tolist()
    [0, 0, 1, 1]
    """
    unwound = np.unwrap(days, period=366)
    if (unwound != days).any() and np.abs(np.diff(unwound)).max() > _LONGEST_STEP:
        raise DataError(
            "The dates have no year, and their order does not show where a new year begins. Sort "
            "the rows, or add a column called 'year'."
        )
    years = ((unwound - days) / 366).round().astype(int)
    return years - years.min()


def _day_numbers(text: pd.Series, label: str) -> pd.Series:
    days = text.str.extract(r"(?i)^(?:day *)?(-?\d{1,4})$")[0].dropna().astype(int)
    # From the 28th or later back to the 1st is a fall of at least 27.
    if days.max() <= 31 and (days.drop_duplicates().diff() <= -27).any():
        raise DataError(
            f"{label!r} seems to hold days of the month. Add columns called 'month' and 'year'."
        )
    return days.astype(object)
