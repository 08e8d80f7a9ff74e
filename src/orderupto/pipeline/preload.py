"""The fork server runs this, so that no job pays for an import or the first use of a library."""

import gc
import os
import sys
from importlib import import_module

gc.disable()  # imports leave no garbage, and looking for it would take a fifth of their time
for module in os.environ.pop("ORDERUPTO_PRELOAD", "").split():
    import_module(module)
if compiling := sys.modules.get("orderupto.compiling"):  # only if a model needs numba
    compiling.load_compiler()
import_module("orderupto.display.style").load_renderer()
gc.freeze()  # otherwise every job searches the imported modules for garbage
gc.enable()
