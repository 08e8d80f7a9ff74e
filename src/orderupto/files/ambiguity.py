"""The error for a file that can be read in more than one way."""

from collections.abc import Iterable
from typing import Any

from orderupto.errors import InputError

# How a message spells the setting that would help: on the command line, or in a YAML file.
AS_FLAG = "--{} {}"
AS_KEY = "{{file: ..., {}: {}}}"


class Ambiguity(InputError):
    """Each of `choices` holds the reader's arguments that select one reading.

    The message is a finding, a semicolon, and a remedy; only the remedy may name a flag. A
    `question` is needed only where the usual one for the choices' argument does not fit.
    """

    def __init__(
        self, message: str, choices: Iterable[dict[str, Any]] = (), question: str = ""
    ) -> None:
        super().__init__(message)
        self.choices, self.question = list(choices), question
