"""The fork server of a reproduction imports this, so that no job pays for a library's first use."""

import gc

from orderupto.compiling import load_compiler
from orderupto.display.style import load_renderer

load_compiler()
load_renderer()
gc.freeze()  # otherwise every job searches the imported modules for garbage
