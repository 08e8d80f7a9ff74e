"""Find the functions of a paper whose file is in the `FirstForm`, and so names none of them.

Its module has any of `checks`, `findings`, `quoted`, `policy_costs` and `infer`, and the second
methods of its tables. A submodule `figures` has `figures`, which yields all figures with their
names. This gives them the shape of named functions, so that `evidence.py` can call them.
"""

import warnings
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from orderupto.errors import ModelWarning, RunError
from orderupto.provenance import PACKAGE
from orderupto.replication.checks import Given, Quoted
from orderupto.replication.published import FirstForm
from orderupto.replication.quotes import in_digits_only, misquoted
from orderupto.replication.run import Run
from orderupto.sweeps.own_code import OwnCode


class FirstFormCode(OwnCode):
    def __init__(self, paper: FirstForm, module: str) -> None:
        super().__init__(PACKAGE)
        self.paper, self.module = paper, import_module(module)
        self.drawn: dict[str, list[Any]] = {}

    def function(self, reference: Any) -> Callable[..., Any]:
        if reference == self.paper.checks:
            return self._evidence
        for entry in self.paper.figures:
            if reference == entry.draw:
                return partial(self._figure, entry.name, entry.caption)
        return partial(self._call, reference)

    def _call(self, name: str, argument: Any) -> Any:
        return getattr(self.module, name)(argument)

    def _evidence(self, run: Run) -> list[Given]:
        given: list[Given] = []
        with warnings.catch_warnings(action="ignore", category=ModelWarning):
            for name in ("checks", "findings"):
                if hasattr(self.module, name):
                    given += self._call(name, run)
            if self.paper.policy_costs:
                given.append(self.module.policy_costs(run))
            if hasattr(self.module, "quoted"):
                given.append(Quoted(self.module.quoted(run)))
        return given

    def _figure(self, name: str, caption: str, run: Run) -> Any:
        if not self.drawn:
            figures = import_module(f"{self.module.__name__}.figures").figures(run)
            self.drawn = {each: rest for each, *rest in figures}
        if name not in self.drawn:
            raise RunError(f"the module draws {', '.join(self.drawn)}, but not {name}")
        figure, *quoted = self.drawn[name]
        if quoted and (objection := misquoted(in_digits_only(caption), *quoted)):
            raise RunError(f"caption of {name}: {objection}")
        return figure
