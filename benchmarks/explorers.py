"""Median time from key press to new picture, for five explorers and for plain `interact`.

Run `python benchmarks/explorers.py` on a quiet machine. One time ends when the new picture is in
the page, the other when Chromium has decoded it. The presses take turns, so that any
disturbance falls on all alike.
"""

from __future__ import annotations

import argparse
import statistics
from pathlib import Path
from tempfile import TemporaryDirectory

import lab

SETUP = """import matplotlib.pyplot as plt
from ipywidgets import interact
import snipp_teach as st
from snipp_teach import explorers
from snipp_teach.methods.staircase import staircase
from snipp_teach.plots.facts import cloud
flood, flood3 = st.example("flood"), st.example("flood3")"""

# A plainer version of the multiplier explorer, written the usual way.
INTERACT = """points, stairs = cloud(flood), staircase(flood)
@interact(u=(0.0, 1.0, 0.01))
def draw(u=0.5):
    answer = st.solve_surrogate(flood, (u, 1 - u))
    _, (left, right) = plt.subplots(1, 2, figsize=(9, 3.8))
    left.scatter(*points.usage, c=points.feasible, s=12)
    left.axline(flood.capacity, (flood.capacity[0] + 1 - u, flood.capacity[1] - u))
    right.stairs([s.point.value for s in stairs], [0, *(s.stop for s in stairs)], baseline=None)
    right.plot(u, answer.value, "D")
    plt.show()"""

# With a test off, the MA stepper draws each step when it is asked for.
ON_DEMAND = """shown = explorers.modular(flood)
shown.controls["bound"].value = False
shown"""

CELLS = {
    "multiplier": "explorers.multiplier(flood)",
    "triangle": "explorers.triangle(flood3)",
    "modular": "explorers.modular(flood)",
    "cop": "explorers.cop(flood3)",
    "loop": "explorers.loop(flood)",
    "modular, a test off": ON_DEMAND,
    "plain interact": INTERACT,
}
WARM_UP = 2  # presses that are not counted


def measure(presses: int, browser: str) -> dict[str, list[list[float]]]:
    """Each cell's times in milliseconds."""
    times: dict[str, list[list[float]]] = {name: [] for name in CELLS}
    cells = [SETUP, *CELLS.values()]
    with TemporaryDirectory() as folder, lab.running_notebook(Path(folder), cells, browser) as page:
        for turn in range(WARM_UP + presses):
            for position, name in enumerate(CELLS, start=1):
                cell = lab.cell(page, position)
                cell.locator(".noUi-handle").first.focus()
                page.wait_for_timeout(500)  # Lab repaints after scrolling and changing cells
                times[name].append(lab.press(cell, "ArrowRight" if turn % 2 else "ArrowLeft"))
    return {name: measured[WARM_UP:] for name, measured in times.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--presses", type=int, default=30, help="for each explorer")
    presses, browser = parser.parse_args().presses, lab.find_browser()
    if browser is None:
        parser.error(f"no Chromium found; put one on the PATH or set {lab.BROWSER_SETTING}")
    print("| Explorer | Arrived (median ms) | Decoded (median ms) |\n| --- | ---: | ---: |")
    for name, times in measure(presses, browser).items():
        arrived, decoded = map(statistics.median, zip(*times, strict=True))
        print(f"| {name} | {arrived:.0f} | {decoded:.0f} |")


if __name__ == "__main__":
    main()
