"""The models, as `signatures.pyi` types them: callers pass scalars where a body gets arrays."""

from typing import Any

from orderupto.catalogue import MODELS, model_function


def __getattr__(name: str) -> Any:
    if name.replace("_", "-") not in MODELS:
        raise AttributeError(name)
    return model_function(name.replace("_", "-"))
