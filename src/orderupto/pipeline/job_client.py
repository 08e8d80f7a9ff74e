"""What a rule starts, with the arguments `PLAN LOG MODULE.STEP [ARGUMENT ...]`.

It hands the job to the run's job server if there is one, and otherwise does the job itself.
"""

import json
import os
import socket
import sys
from pathlib import Path

SERVER_VARIABLE = "ORDERUPTO_JOB_SERVER"
STARTED, KILLED = b"+", 137


def main(arguments: list[str]) -> int:
    address = os.environ.get(SERVER_VARIABLE)
    status = _ask_server(address, arguments) if address else None
    if status is not None:
        return status
    from orderupto.pipeline import job

    return job.main(*arguments)


def _ask_server(address: str, arguments: list[str]) -> int | None:
    """The job's exit status, or None if the server did not start it."""
    request = {"arguments": arguments, "folder": str(Path.cwd()), "environment": dict(os.environ)}
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(address)
            socket.send_fds(connection, [b"+"], [0, 1, 2])
            connection.sendall(json.dumps(request).encode() + b"\n")
            if connection.recv(1) != STARTED:
                return None
        except OSError:
            return None
        status = connection.recv(1)
    return status[0] if status else KILLED


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
