"""The fork server imports this last, so that no job pays for the first use of a library."""

import gc
import sys

from orderupto.display.style import load_renderer

if compiling := sys.modules.get("orderupto.compiling"):  # only if a model needs numba
    compiling.load_compiler()
load_renderer()
gc.freeze()  # otherwise every job searches the imported modules for garbage
