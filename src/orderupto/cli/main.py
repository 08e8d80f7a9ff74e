"""The `orderupto` command: its subcommands and its exit status."""

import io
import sys
import warnings
from typing import Annotated

import typer

from orderupto.cli import models, workflows
from orderupto.cli.advise import advise
from orderupto.cli.app import serve
from orderupto.cli.what_if import what_if
from orderupto.errors import ConvergenceError, InputError, RunError

_EXAMPLES = """\b
Examples:
  orderupto reproduce
  orderupto models two-echelon
  orderupto solve two-echelon rho=0.7 lead_time_2=3
  orderupto sweep examples/lead-times.yaml
  orderupto what-if examples/chain.yaml
  orderupto advise examples/generated-demand.csv --lead-time 3
  orderupto app
"""

app = typer.Typer(
    help="Reproduce five papers on order-up-to inventory control, and use their models.",
    epilog=_EXAMPLES,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from orderupto.provenance import version

        print(f"orderupto {version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


app.command()(workflows.reproduce)
app.command("new-paper")(workflows.new_paper)
app.command()(models.models)
app.command()(models.solve)
app.command()(workflows.sweep)
app.command("what-if")(what_if)
app.command()(advise)
app.command("app")(serve)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a code page may lack a letter of a user's name
            stream.reconfigure(errors="backslashreplace")
    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    try:
        app()
    except (InputError, ConvergenceError, RunError, OSError) as error:
        from orderupto.cli.terminal import say

        say(f"Error: {error}", stderr=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
