"""From a key press on a slider to the new numbers and charts on the screen, in Chromium."""

import os
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.measurement import Measurement

SLIDERS = (("two-echelon", "gain"), ("lagged-demand", "gain"), ("smoothed-forecast", "rho"))
MOVES = 9
TARGET_SECONDS = 1 / 3
IDLE = "#explore_result[aria-busy=false] img"
# The clock runs in the page, until the frame after the new pictures are decoded.
TIMER = """() => {
    window.answered = new Promise((resolve) => {
        const result = document.getElementById("explore_result");
        let start;
        addEventListener("keydown", () => (start = performance.now()), { once: true });
        new MutationObserver(async (_, observer) => {
            observer.disconnect();
            await Promise.all([...result.querySelectorAll("img")].map((each) => each.decode()));
            requestAnimationFrame(() => resolve((performance.now() - start) / 1000));
        }).observe(result, { childList: true });
    });
}"""


@contextmanager
def running_server(**environment: str) -> Iterator[tuple[subprocess.Popen[str], str]]:
    """Start the command on a free port, and give its process and its address."""
    command = [sys.executable, "-m", "orderupto", "app", "--port", "0", "--no-browser"]
    settings = os.environ | environment
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=settings) as server:
        try:
            address = re.search(r"http://\S+", server.stdout.readline())
            if address is None:
                raise RuntimeError("the app did not start")
            yield server, address[0]
        finally:
            server.terminate()


def seconds_to_answer(page: Any, model: str, name: str) -> list[float]:
    page.select_option("[data-field=model]", model)
    page.get_by_text(f"orderupto solve {model}").wait_for()
    slider = page.locator(f"[data-model={model}] [data-holds={name}] [type=range]")
    timings = []
    for _ in range(1 + MOVES):
        page.get_by_text("The true optimum follows").wait_for(state="detached")
        page.wait_for_selector(IDLE)
        page.evaluate(TIMER)
        slider.press("ArrowLeft")
        timings.append(page.evaluate("answered"))
    return timings[1:]


def measure(peers_python: Path) -> list[Measurement]:
    from playwright.sync_api import sync_playwright

    found = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with running_server() as (_, address), sync_playwright() as playwright:
        path = next(filter(None, found), None)
        page = playwright.chromium.launch(executable_path=path, args=quiet).new_page()
        page.set_default_timeout(120_000)  # a fresh installation compiles first
        page.goto(f"{address}#/explore")
        timings = {slider: seconds_to_answer(page, *slider) for slider in SLIDERS}
    return [
        Measurement(
            f"App: a slider's answer with four charts, {name} of {model}",
            statistics.median(seconds),
            "s",
            f"median of {MOVES} moves once warm, from {min(seconds):.2f} to {max(seconds):.2f} s",
            at_most=round(TARGET_SECONDS, 2),
        )
        for (model, name), seconds in timings.items()
    ]
