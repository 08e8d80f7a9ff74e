"""`python -m snakemake`, with a quicker start.

With `WAIT_VARIABLE` set it only imports, until its caller has checked the input and sends a line of
further environment variables. If the caller closes the pipe instead, it ends having done nothing.
"""

import gc
import json
import os
import signal
import sys
from importlib import import_module

WAIT_VARIABLE = "ORDERUPTO_WAIT"


def main() -> None:
    gc.disable()  # looking for garbage among the imports takes a third of a second
    command_line = import_module("snakemake.cli")
    gc.freeze()
    gc.enable()
    if os.environ.pop(WAIT_VARIABLE, None):
        if not (line := sys.stdin.readline()):
            return
        os.environ.update(json.loads(line))
    # The command stops a run by SIGINT, which a shell's `&` would have this process ignore.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    command_line.main()


if __name__ == "__main__":
    main()
