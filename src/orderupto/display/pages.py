"""Offline pages from Jinja templates. Values are escaped unless a filter here builds them."""

import base64
import io
import re
import warnings
from functools import cache
from typing import TYPE_CHECKING, Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape
from latex2mathml.converter import convert
from markupsafe import Markup

from orderupto.display.notation import literal_markdown, markdown, typeset
from orderupto.provenance import PACKAGE

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def render(template: str, *, as_typed: bool = False, **values: Any) -> str:
    """Fill a template, named by its path in the package.

    `as_typed` is for a user's text, which the filters that typeset ours then leave as it is.
    """
    return _environment(as_typed).get_template(template).render(values)


def png_address(png: bytes) -> str:
    """A `data:` address for the `src` of an image."""
    return "data:image/png;base64," + base64.b64encode(png).decode()


def figure_address(figure: "Figure") -> str:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        # A user's name may be in a script that the font lacks. The page's tables have it in full.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format="png")
    return png_address(buffer.getvalue())


@cache
def _prose(text: str) -> Markup:
    """The project's own text, with `$…$` as MathML and backticks as code. Never for users' text."""

    def piece(part: str) -> Markup:
        if re.fullmatch(r"\$[^$]+\$", part):
            return Markup(re.sub(r' xmlns="[^"]+"', "", convert(part[1:-1])))
        if re.fullmatch(r"`[^`]+`", part):
            return Markup("<code>{}</code>").format(part[1:-1])
        return typeset(part)

    return Markup().join(piece(part) for part in re.split(r"(\$[^$]+\$|`[^`]+`)", text))


@cache
def _environment(as_typed: bool) -> Environment:
    environment = Environment(
        loader=FileSystemLoader(PACKAGE),
        autoescape=select_autoescape(["html"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    if as_typed:
        environment.filters.update(prose=str, typeset=str, markdown=literal_markdown)
    else:
        environment.filters.update(prose=_prose, typeset=typeset, markdown=markdown)
    return environment
