"""Values as people type them into a form, such as `7 days`, `99%` and `6,000`."""

import re
from decimal import Decimal

from orderupto.declaration.records import show, to_number
from orderupto.errors import InputError

DAYS = {"hour": 1 / 24, "day": 1, "week": 7, "month": 365 / 12, "quarter": 365 / 4, "year": 365}
_SHORT = {"h": "hour", "hr": "hour", "d": "day", "w": "week", "wk": "week", "mo": "month"}
_SHORT |= {"y": "year", "yr": "year"}
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([, \u00a0\u202f'’])\d{3}(\1\d{3})*(\.\d*)?")
_LEAST_BARE_PERCENT = 50
_LONGEST_BARE_YEARS = 0.2


def number(text: str, *, is_small: bool = False) -> float:
    """A number with a decimal point, and perhaps with thousands marks and a currency sign.

    A value that `is_small`, such as the cost of holding one unit, may well have three decimals.
    There, `1,250` could have a decimal comma. Elsewhere, `1.250` could have a thousands mark.

    >>> number("6,000"), number("28 000.5"), number("1.250", is_small=True)
    (6000.0, 28000.5, 1.25)
    """
    text = text.strip("$£€¥ ") or text
    doubtful = r"[1-9]\d{0,2},\d{3}" if is_small else r"[1-9]\d{0,2}\.\d\d0"
    if re.fullmatch(doubtful, text):
        whole, rest = re.split("[.,]", text)
        raise InputError(
            f"{show(text)} can be read in two ways; write {whole}{rest} or "
            f"{float(f'{whole}.{rest}'):g}"
        )
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if re.fullmatch(r"[-+]?\d*,\d+", text):
        raise InputError(f"{show(text)} has a decimal comma; write {text.replace(',', '.')}")
    return to_number(text)


def share(text: str) -> float:
    """A service level, as a fraction or a percentage. A bare 95 can only mean 95%.

    >>> share("99.9 %"), share("0.95"), share("95")
    (0.999, 0.95, 0.95)
    """
    value = number(text.removesuffix("%").strip(), is_small=True)
    if text.endswith("%") and 0 < value < 1:
        raise InputError(f"{show(text)} is below 1%; did you mean {100 * value:g}%?")
    if text.endswith("%") or value >= _LEAST_BARE_PERCENT:
        value = float(Decimal(repr(value)) / 100)
    if not 0 <= value < 1:
        raise InputError(f"{show(text)} is not allowed; give a percentage below 100%, such as 95%")
    return value


def duration(text: str) -> tuple[float, str | None]:
    """The amount, and its unit if the text names one.

    >>> duration("7 days"), duration("1.5w"), duration("3")
    ((7.0, 'day'), (1.5, 'week'), (3.0, None))
    """
    named = re.fullmatch(r"(.*[\d.]) ?([^\W\d]\D*)", text)
    if not named:
        return number(text, is_small=True), None
    word = named[2].lower().removesuffix("s")
    if (unit := _SHORT.get(word, word)) not in DAYS:
        raise InputError(f"{show(text)} has an unknown unit; use hours, days, weeks or months")
    return number(named[1], is_small=True), unit


def years(text: str) -> float:
    """A bare 0.02 is in years, as in a chain file. A bare 7, or 0.5, could be days or weeks."""
    amount, unit = duration(text)
    if unit is None and amount > _LONGEST_BARE_YEARS:
        raise InputError(f"{show(text)} needs a unit, as in {text} days or {text} weeks")
    return amount if unit is None else tidy(amount * DAYS[unit] / DAYS["year"])


def tidy(value: float) -> float:
    """Without the rounding error of a change of units."""
    return float(f"{value:.15g}")
