"""Typeset the plain-text mathematics of a check, which `comparison.csv` keeps as it is typed."""

import html
import re

from markupsafe import Markup

_RULES = (
    (r"(?<![\w.])1e\+?(-?)0*(\d+)", r"10<sup>\1\2</sup>"),
    (r"(?<=\d)e\+?(-?)0*(\d+)", r"×10<sup>\1\2</sup>"),
    (r"\^\(([^()]+)\)", r"<sup>\1</sup>"),
    (r"(?<![a-z]{2})_([A-Za-z0-9ε]+)", r"<sub>\1</sub>"),  # after a word, it is part of a name
    (r"(?<![\w)])-(?=\d)", "\N{MINUS SIGN}"),
    (r"(?<=\d) %", "\N{NO-BREAK SPACE}%"),
)


def typeset(text: str) -> Markup:
    """For HTML and Markdown alike.

    >>> print(typeset("2ρ^(τ+T_P) < -0.5, to 1e-09 of 5.4e+06"))
    2ρ<sup>τ+T<sub>P</sub></sup> &lt; −0.5, to 10<sup>−9</sup> of 5.4×10<sup>6</sup>
    >>> print(typeset("1.1e-07"))
    1.1×10<sup>−7</sup>
    >>> print(typeset("order_up_to and lead_time_1, with c_v"))
    order_up_to and lead_time_1, with c<sub>v</sub>
    """
    text = html.escape(text, quote=False)
    for pattern, replacement in _RULES:
        text = re.sub(pattern, replacement, text)
    return Markup(text)


def markdown(text: str) -> str:
    r"""Keep an asterisk from starting emphasis, inside `$…$` and outside.

    >>> print(markdown("$F^*$ and S*"))
    $F^{\ast}$ and S\*
    """
    parts = str(text).strip().split("$")
    parts[0::2] = [part.replace("*", r"\*") for part in parts[0::2]]
    parts[1::2] = [part.replace("*", r"{\ast}") for part in parts[1::2]]
    return "$".join(parts)


def literal_markdown(text: object) -> str:
    r"""One line of Markdown that shows as `text`. The template escapes `|` where it matters.

    >>> print(literal_markdown("1. <b>$5</b> for\n *lead_time*"))
    1\. \<b\>\$5\</b\> for \*lead_time\*
    """
    line = " ".join(str(text).split())
    line = re.sub(r"[\\`*\[\]<>#$&~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", line)
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+](?!\d)))", r"\1\\", line)
