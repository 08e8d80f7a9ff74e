"""`python -m benchmarks.run [NAME ...]`: print a Markdown table, and fail on a missed target."""

import sys
from importlib import import_module
from pathlib import Path

from benchmarks.measurement import Measurement

BENCHMARKS = ("simulation", "min_max", "sweep", "reproduce", "advise")
PEERS_PYTHON = Path(".venv-peers/bin/python").absolute()


def row(measurement: Measurement) -> str:
    bounds = {"≥": measurement.at_least, "≤": measurement.at_most}
    target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds.items() if bound is not None)
    if not measurement.met:
        target += " **missed**"
    figure = f"{float(f'{measurement.value:.3g}'):g} {measurement.unit}".strip()
    return f"| {measurement.name} | {figure} | {target} | {measurement.detail} |"


def main(names: list[str]) -> int:
    print("| Measure | Result | Target | Behind it |\n| --- | --- | --- | --- |")
    all_met = True
    for name in names or BENCHMARKS:
        for measurement in import_module(f"benchmarks.{name}").measure(PEERS_PYTHON):
            print(row(measurement), flush=True)
            all_met &= measurement.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
