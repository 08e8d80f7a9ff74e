"""A result as a notebook shows it: a title, a few sentences and tables."""

from collections.abc import Sequence

from orderupto.display import pages
from orderupto.display.formats import TextTable


def summary_html(title: str, sentences: Sequence[str], tables: Sequence[TextTable]) -> str:
    """It sets no colour or font, so it follows the notebook's theme. All text is escaped."""
    return pages.render("display/notebook.html", title=title, sentences=sentences, tables=tables)
