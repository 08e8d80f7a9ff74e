"""Hold the numbers that a passage of prose quotes to the values of a run."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

from orderupto.replication.printed import gives

_LABELS = (
    "Appendix|Assumption|Conclusion|Eq|Fig|Figure|Finding|Proof|Property|Proposition|Region"
    "|Retailer|Scenario|Section|Table"
)
_ORDINAL = r"(?:A\.?)?\d+(?:\.\d+)?"
_REFERENCE = rf"\b(?:{_LABELS})s?\.? {_ORDINAL}(?:(?: and | to |-){_ORDINAL})*|\((?:19|20)\d\d\)"
_NUMBER = r"(?<![\w.])-?\d+(?:\.\d+)?(?:e-?\d+)?"
# "One" is left out, as it is mostly a pronoun. Changing it to any other number is still noticed.
_SMALL = (
    "two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
    "seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety hundred"
_WORDS: dict[str, float] = {
    **{word: value for value, word in enumerate(_SMALL.split(), start=2)},
    **{word: 10 * value for value, word in enumerate(_TENS.split(), start=2)},
    **{"zero": 0, "quarter": 0.25, "half": 0.5, "twice": 2, "dozen": 12, "thousand": 1000},
    **{"a third": 0.33, "a fifth": 0.2, "a tenth": 0.1},
}
_WORD = rf"(?i)\b(?:{'|'.join(_WORDS)})\b"
_RELATION = r"[=<>]|\\[lg]e\b"


def quoted_numbers(text: str) -> list[str]:
    r"""The quantities in a passage, without references and the constants inside a formula.

    >>> quoted_numbers(r"In Table 2, $L_1 = 3$ saves 0.69% of $2 \rho^{L+1}$, to $10^{-8}$.")
    ['3', '0.69', '1e-8']
    >>> quoted_numbers("Five inputs, rounded twice")
    ['5', '2']
    """
    plain = re.sub(r"`[^`]*`", "", text).replace("\N{MINUS SIGN}", "-")
    parts = re.sub(_REFERENCE, "", plain).split("$")
    parts[1::2] = map(_quantities_in_formula, parts[1::2])
    in_digits = re.sub(_WORD, lambda word: f" {_WORDS[word[0].lower()]} ", " ".join(parts))
    return re.findall(_NUMBER, in_digits)


def in_digits_only(text: str) -> str:
    """The passage as a file in the first form is read: words are no numbers, but "Figure 3" is."""
    return re.sub(_WORD, "", text).replace("Figure", "figure")


def _quantities_in_formula(formula: str) -> str:
    """The numbers that make up a whole side of a relation, or a whole entry of a list."""
    formula = re.sub(r"\b10\^\{(-?\d+)\}", r"1e\1", formula)
    sides = (side.strip(" ()") for side in re.split(f"{_RELATION}|,", formula))
    return " ".join(side for side in sides if re.fullmatch(_NUMBER, side))


def misquoted(text: str, values: Sequence[float]) -> str:
    """Why the passage's numbers are not these values in this order, or nothing if they are."""
    numbers = quoted_numbers(text)
    if len(numbers) != len(values):
        ours = ", ".join(f"{value:.6g}" for value in values) or "none"
        return f"the text has the numbers {', '.join(numbers) or 'none'}, but the run gives {ours}"
    for number, value in zip(numbers, values, strict=True):
        if not _is_quoted_by(number, value):
            return f"the text says {number}, but the run gives {value:.6g}"
    return ""


def _is_quoted_by(number: str, value: float) -> bool:
    # A single digit is a setting and not a rounded result: ρ = 0 must not pass for 0.3.
    if len(Decimal(number).as_tuple().digits) == 1:
        return math.isclose(value, float(number), rel_tol=1e-6, abs_tol=1e-12)
    return gives(value, number)
