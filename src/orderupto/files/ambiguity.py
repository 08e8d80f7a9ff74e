"""The error for a file that can be read in more than one way."""

from collections.abc import Iterable
from typing import Any

from orderupto.errors import InputError

# How a message spells the setting that would help: on the command line, or in a YAML file.
AS_FLAG = "--{} {}"
AS_KEY = "{{file: ..., {}: {}}}"


class Ambiguity(InputError):
    """Each of `choices` holds the reader's arguments that select one reading."""

    def __init__(self, message: str, choices: Iterable[dict[str, Any]] = ()) -> None:
        super().__init__(message)
        self.choices = list(choices)
