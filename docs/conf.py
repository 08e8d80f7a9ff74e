"""`make docs`: the manual as a site. The pages also read as they are, in a checkout."""

import re
import subprocess
import sys
from base64 import b64encode
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert
from pygraphviz import AGraph
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

import orderupto

project = html_title = "orderupto"
author = "The orderupto developers"
release = orderupto.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
html_show_copyright = False
html_math_renderer = "mathml"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
default_role = "literal"
highlight_language = "text"
myst_enable_extensions = ["dollarmath", "html_image", "deflist"]
myst_heading_anchors = 3
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_merge_streams = True
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_param = napoleon_use_rtype = False
napoleon_use_ivar = True

# Pages outside docs/, and the page of the site that includes each.
INCLUDED = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "contributing.md",
    "results/reference/report.md": "report.md",
}


def for_the_site(text: str) -> str:
    for outside, page in INCLUDED.items():
        text = re.sub(rf"\]\((\.\./)?{outside}", f"]({page}", text)
    return re.sub(r"(?s)```mermaid.*?```", lambda _: rule_graph(), text)


def rule_graph() -> str:
    """Snakemake's own graph of the rules, in place of the sketch that GitHub draws."""
    command = [sys.executable, "-m", "snakemake", "--rulegraph"]
    graph = AGraph(subprocess.check_output(command, cwd=Path(__file__).parents[1], text=True))
    graph.remove_nodes_from([rule for rule in graph if rule.attr["label"] == "all"])
    picture = graph.draw(format="svg", prog="dot", args="-Grankdir=LR")
    address = f"data:image/svg+xml;base64,{b64encode(picture).decode()}"
    return (
        f'```{{raw}} html\n<img alt="The rules of the workflow" src="{address}">\n```\n\n'
        "This is the graph that `snakemake --rulegraph` gives for the reproduction. "
        "A sweep of your own may also use the rules `sweep_chunk` and `quick_look`."
    )


def read_page(app: Sphinx, name: str, source: list[str]) -> None:
    if name == "api":
        source[0] += api_reference()
    source[0] = for_the_site(source[0])


def read_included(app: Sphinx, path: Path, parent: str, source: list[str]) -> None:
    source[0] = for_the_site(source[0]).replace("](docs/", "](")
    source[0] = re.sub(r"\]\((LICENSE|CITATION)", r"](../\1", source[0])
    source[0] = re.sub(
        r'src="(docs/)?', lambda found: 'src="' if found[1] else 'src="../', source[0]
    )


def api_reference() -> str:
    """An entry for each public name, so that none can be left out."""
    sections: dict[str, list[str]] = {"Functions": [], "Results": [], "Errors and warnings": []}
    for name in sorted(orderupto.__all__, key=str.lower):
        value = getattr(orderupto, name)
        if not isinstance(value, type):
            sections["Functions"].append(f".. autofunction:: orderupto.{name}")
        elif issubclass(value, Exception):
            sections["Errors and warnings"].append(f".. autoexception:: orderupto.{name}()")
        else:
            options = "\n   :members:\n   :undoc-members:\n   :inherited-members: tuple"
            sections["Results"].append(f".. autoclass:: orderupto.{name}(){options}")
    return "".join(
        f"\n## {heading}\n\n```{{eval-rst}}\n" + "\n\n".join(entries) + "\n```\n"
        for heading, entries in sections.items()
    )


def show_equations(app: Sphinx, *event: object) -> None:
    """The indented equations of a docstring are set as they are typed."""
    lines: list[str] = event[-1]  # type: ignore[assignment]
    text = re.sub(r"\n\n(?=    \S)", "\n\n::\n\n", "\n".join(lines))
    text = text.replace(", **", r", \*\*")
    lines[:] = re.sub(r"\|([\w/]+)\|", r"\\|\1\\|", text).split("\n")


def mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", read_page)
    app.connect("include-read", read_included)
    app.connect("autodoc-process-docstring", show_equations, priority=400)
    app.add_html_math_renderer("mathml", (mathml, None), (mathml, None))
