"""`python -m snakemake`, less the third of a second that it spends looking for garbage."""

import gc
from importlib import import_module

if __name__ == "__main__":
    gc.disable()
    command_line = import_module("snakemake.cli")
    gc.freeze()  # what was imported stays, so no later collection need go through it
    gc.enable()
    command_line.main()
