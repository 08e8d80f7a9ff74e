"""The workflow's settings: `config/config.yaml`, overridden by Snakemake's `config`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from orderupto.declaration.records import Record, validate
from orderupto.errors import InputError, located
from orderupto.files.yaml_reader import read_yaml
from orderupto.sweeps.file import Seed


def _as_list(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


class Config(Record):
    papers: Annotated[list[str], BeforeValidator(_as_list)] = Field(default=["all"])
    seed: Seed
    figure_formats: Annotated[list[Literal["png", "pdf", "svg"]], BeforeValidator(_as_list)] = (
        Field(default=["png", "pdf"])
    )
    out: Annotated[str, BeforeValidator(str)] = "results"
    sweeps: Annotated[list[str] | None, BeforeValidator(_as_list)] = None  # run in place of papers
    own_paper: str | None = None  # private: the folder of `reproduce --paper`


def read_config(
    home: Path, overrides: Mapping[str, Any], command: Mapping[str, Any], is_imported: bool = False
) -> Config:
    """`command` holds what the `orderupto` command has set from its own arguments."""
    path = home / "config" / "config.yaml"
    content = read_yaml(path)
    with located(path):
        validate(Config, content)
    with located("--config" if command else "config"):
        if is_imported and not (
            overrides.keys() & {"sweeps", "papers"} and overrides.keys() <= set(Config.model_fields)
        ):
            raise InputError(
                f"the module was given the keys {list(overrides)}, but takes only sweeps, out and "
                'seed; write config: config["orderupto"] in the module, and '
                "orderupto: {sweeps: [FILE.yaml]} in your config file"
            )
        if taken := command.keys() & overrides.keys():
            raise InputError(f"{min(taken)}: is not allowed; use --out, --paper or orderupto sweep")
        return validate(Config, content | dict(overrides)).model_copy(update=command)
