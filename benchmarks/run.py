"""`python -m benchmarks.run [NAME ...] [FOLDER]`: print a table, and fail on a missed target.

A folder of demand files is for `advise`, which then measures those in place of generated ones.
"""

import sys
from importlib import import_module
from pathlib import Path

from benchmarks.measurement import Measurement

BENCHMARKS = ("simulation", "min_max", "sweep", "reproduce", "advise", "app")
PEERS_PYTHON = Path(".venv-peers/bin/python").absolute()


def row(measurement: Measurement) -> str:
    bounds = {"≥": measurement.at_least, "≤": measurement.at_most}
    target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds.items() if bound is not None)
    if not measurement.met:
        target += " **missed**"
    figure = f"{float(f'{measurement.value:.3g}'):g} {measurement.unit}".strip()
    return f"| {measurement.name} | {figure} | {target} | {measurement.detail} |"


def main(arguments: list[str]) -> int:
    names = [name for name in arguments if name in BENCHMARKS]
    folders = [Path(name) for name in arguments if name not in BENCHMARKS]
    if folders and ("advise" not in names or len(folders) > 1 or not folders[0].is_dir()):
        sys.exit(f"Give any of {', '.join(BENCHMARKS)}, and with advise a folder if you like.")
    print("| Measure | Result | Target | Behind it |\n| --- | --- | --- | --- |")
    all_met = True
    for name in names or BENCHMARKS:
        measure = import_module(f"benchmarks.{name}").measure
        for measurement in measure(PEERS_PYTHON, *(folders if name == "advise" else [])):
            print(row(measurement), flush=True)
            all_met &= measurement.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
