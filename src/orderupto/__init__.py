"""Order-up-to inventory control: five papers' models, an exact engine and a simulator.

The public API is what `__all__` lists. Everything in a submodule is private.

>>> import orderupto
>>> round(orderupto.two_echelon(rho=0.7).gain, 5)
0.30711
"""

from typing import Any as _Any

import lazy_loader as _lazy

# Each name of `__init__.pyi` is imported on first use, so that `--help` stays quick.
_load, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)


def __getattr__(name: str) -> _Any:
    if name == "__version__":
        from orderupto.provenance import version

        return version()
    return _load(name)
