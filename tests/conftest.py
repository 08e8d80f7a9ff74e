import os
import shutil
import sys

import pytest
from filelock import FileLock
from hypothesis import HealthCheck, settings

from orderupto.cli.main import main
from tests.checkout import Checkout

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reproduced(tmp_path_factory, worker_id):
    """A copy of the project in which plain `snakemake` has run all papers on two cores."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "full run"
    with FileLock(folder.with_suffix(".lock")):
        if not folder.exists():
            finished = Checkout.copy_of_project(folder).snakemake("--cores", "2")
            (folder / "output.txt").write_text(f"exit {finished.returncode}\n{finished.stdout}")
    output = (folder / "output.txt").read_text()
    assert output.startswith("exit 0"), output
    return Checkout(folder)


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    path = next(filter(None, found), None)
    if path is None and not os.environ.get("CI"):
        pytest.skip("no Chromium on the PATH")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def command(monkeypatch, capsys):
    """Run `orderupto` in this process. Returns the exit status and all that it printed."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["orderupto", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        printed = capsys.readouterr()
        return stopped.value.code or 0, printed.out + printed.err

    return run
