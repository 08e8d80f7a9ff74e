"""Dates written as one run of digits, which would otherwise pass for numbers of periods."""

import numpy as np
import pandas as pd

from orderupto.demand_files.date_parts import full_year


def unpacked(texts: pd.Index, role: str | None, notes: list[str]) -> pd.Index:
    """The texts with their parts set apart, if all the runs of digits among them fit one form."""
    is_digits = np.asarray(texts.str.fullmatch("[0-9]{3,8}"), dtype=bool)
    if role == "year" or is_digits.mean() <= 0.5:
        return texts
    digits = texts[is_digits]
    spelt = _sap_periods(digits, role) or _short_years(digits) or _days(digits, role)
    if not spelt:
        return texts
    notes.append(f"Times such as '{digits[0]}' were read as '{spelt[0]}'.")
    replaced = texts.to_numpy(object, copy=True)
    replaced[is_digits] = spelt
    return pd.Index(replaced, dtype=texts.dtype)


def _sap_periods(digits: pd.Index, role: str | None) -> list[str]:
    """2021002 is the second period of 2021."""
    numbers = "0[0-5][0-9]" if role == "week" else "0(0[1-9]|1[0-3])"
    if not digits.str.fullmatch(f"(19|20)[0-9][0-9]{numbers}").all():
        return []
    return [f"{text[:4]}-{text[5:]}" for text in digits]


def _short_years(digits: pd.Index) -> list[str]:
    """2212, 2301 or 11152, 11201: a count would not skip from the end of one year to the next."""
    if not digits.str.fullmatch("1?[0-9]{4}").all():
        return []
    years, numbers = np.divmod(digits.astype(int).to_numpy() % 10_000, 100)
    years = np.array([full_year(year) for year in years])
    is_running = 1 < len(set(years)) == np.ptp(years) + 1
    if not (is_running and numbers.min() >= 1 and 12 <= numbers.max() <= 53):
        return []
    return [f"{year}-{number:02}" for year, number in zip(years, numbers, strict=True)]


def _days(digits: pd.Index, role: str | None) -> list[str]:
    """210104 or 04012021. The order of day and month is then found as for any other date."""
    width = 8 if digits.str.len().max() > 6 else 6
    if role is None or digits.str.len().max() != width or digits.str.len().min() < width - 1:
        return []
    padded = digits.str.zfill(width)  # a spreadsheet drops the leading zero

    def fits(*patterns: str) -> bool:
        dates = (pd.to_datetime(padded, format=pattern, errors="coerce") for pattern in patterns)
        return any(found.notna().all() for found in dates)

    if width == 8:
        is_dated = padded.str.fullmatch("[0-9]{4}(19|20)[0-9]{2}").all()
        is_dated &= fits("%d%m%Y", "%m%d%Y") and not fits("%Y%m%d")
    elif padded.str.fullmatch("(19|20)[0-9]{2}([0-4][0-9]|5[0-3])").all():
        # 201231 is a day, and not week 31 of 2012, if no number goes past the end of a month.
        has_month_ends = padded.str[:4].nunique() > 1 and padded.str[4:].max() >= "28"
        is_dated = role in ("date", "day") and has_month_ends and fits("%y%m%d")
    else:
        is_dated = fits("%y%m%d", "%d%m%y", "%m%d%y")
    return [f"{text[:2]}-{text[2:4]}-{text[4:]}" for text in padded] if is_dated else []
