"""Operate every explorer in real JupyterLab and Chromium."""

import io
import os
import re

import lab
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from pictures import FLOOD, FLOOD3
from PIL import Image
from playwright.sync_api import expect

import snipp_teach as st
from snipp_teach import plots

expect.set_options(timeout=20_000)

SETUP = """import snipp_teach as st
from snipp_teach import explorers, plots
flood, flood3 = st.example("flood"), st.example("flood3")"""
CELLS = {
    "multiplier": "explorers.multiplier(flood)",
    "twin": "explorers.multiplier(flood)",
    "triangle": "explorers.triangle(flood3)",
    "modular": "explorers.modular(flood)",
    "cop": "explorers.cop(flood3)",
    "game": "explorers.cop(flood, play=True)",
    "loop": "explorers.loop(flood)",
    "bounds": "explorers.three_bounds(flood)",
    "family": "explorers.family_lab()",
    "target": "explorers.target(flood)",
    "workbench": "explorers.workbench()",
    "figure": "import matplotlib.pyplot as plt\nplt.close(plt.figure())\nplots.staircase(flood)",
}
PICTURE = """async image => {
  await image.decode();
  const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight);
  canvas.getContext("2d").drawImage(image, 0, 0);
  return [...new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer())];
}"""


class Shown:
    """One explorer, as the reader sees it."""

    def __init__(self, page, name):
        self.page, self.cell = page, lab.cell(page, 1 + list(CELLS).index(name))
        self.image = self.cell.locator(".jp-OutputArea img")
        self.caption = self.cell.locator(".snipp-caption")
        self.last, self.height = self.pixels(), self.cell.bounding_box()["height"]

    def pixels(self):
        png = bytes(self.image.evaluate(PICTURE))
        return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))

    def press(self, key, slider=0, times=1):
        for _ in range(times):
            lab.press(self.cell, key, slider)

    def click(self, name):
        self.cell.get_by_role("button", name=name).click()

    def now_says(self, text):
        """The caption comes to hold this text, under a new picture, and nothing has jumped."""
        expect(self.caption).to_contain_text(text)
        before, self.last = self.last, self.pixels()
        assert not np.array_equal(before, self.last)
        assert self.cell.bounding_box()["height"] == pytest.approx(self.height, abs=1)

    def count(self, colour):
        """How many pixels have a colour."""
        return int((self.last == np.round(255 * np.array(to_rgb(colour)))).all(axis=2).sum())


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    browser = lab.find_browser()
    if browser is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no Chromium found; put one on the PATH or set {lab.BROWSER_SETTING}")
    folder = tmp_path_factory.mktemp("lab")
    with lab.running_notebook(folder, [SETUP, *CELLS.values()], browser) as page:
        expect(page.locator(".jp-OutputArea img")).to_have_count(len(CELLS))
        yield page


def test_each_cell_shows_one_thing(page):
    expect(page.locator(".jp-OutputArea-output")).to_have_count(len(CELLS))
    expect(page.locator(".snipp-explorer")).to_have_count(len(CELLS) - 1)


def test_multiplier(page):
    twin, shown = Shown(page, "twin"), Shown(page, "multiplier")
    opening = shown.last
    shown.press("ArrowRight")
    shown.now_says("At u = (0.51, 0.49) the upper bound is 65; the optimum is 63.")
    assert np.array_equal(twin.pixels(), opening)
    shown.press("ArrowLeft")
    shown.now_says("the upper bound is 67")
    assert np.array_equal(shown.last, opening)

    for _ in range(40):  # faster than the kernel draws
        page.keyboard.press("ArrowRight")
    shown.now_says("At u = (0.9, 0.1) the upper bound is 66")
    expect(shown.caption).to_contain_text("breaks crew")

    feasible = shown.count(plots.FEASIBLE)
    shown.press("ArrowLeft", slider=1, times=2)
    shown.now_says(f"the optimum is {st.brute_force(FLOOD.with_capacity([11, 16])).value}.")
    assert shown.count(plots.FEASIBLE) < feasible


def test_triangle(page):
    shown = Shown(page, "triangle")
    shown.press("ArrowRight")
    shown.now_says("At u = (0.34, 0.33, 0.33) the upper bound is 65")
    shown.image.hover(position={"x": 240, "y": 200})
    page.mouse.down()
    box = shown.image.bounding_box()
    page.mouse.move(box["x"] + 0.27 * box["width"], box["y"] + 0.03 * box["height"], steps=8)
    page.mouse.up()
    shown.now_says(
        f"u = (0, 0, 1) the upper bound is {st.solve_surrogate(FLOOD3, (0, 0, 1)).value}"
    )
    expect(shown.cell.locator(".widget-readout")).to_have_text(["0", "0", "100"])


def test_modular(page):
    shown = Shown(page, "modular")
    kept = shown.count(plots.FEASIBLE)
    shown.press("ArrowLeft")
    shown.now_says("24 alternatives, one for each pair")
    assert shown.count(plots.FEASIBLE) < kept
    shown.click("Next")
    shown.now_says("7 of 24 alternatives kept")
    shown.cell.get_by_role("checkbox", name="dominance").uncheck()
    steps = st.solve_surrogate(FLOOD, (1, 1), record=True, tests=["feasibility", "bound"]).steps
    shown.now_says(f"MA lists {sum(len(step.alternatives) for step in steps)} alternatives")


def test_cop_steps_and_plays_to_the_end(page):
    shown = Shown(page, "cop")
    shown.press("ArrowRight")
    shown.now_says(re.compile("Step 4 of 6.* so far is 63"))
    shown.cell.locator(".widget-play button").first.click()
    shown.now_says("the surrogate dual is 61")


def test_cop_game(page):
    shown = Shown(page, "game")
    shown.press("PageUp", times=6)
    shown.now_says("Next: u = (0.6, 0.4)")
    shown.click("Try this u")
    shown.now_says("the best bound so far is 65")
    shown.click("Try the middle")
    shown.now_says("You win: you took 2 steps and COP takes 3.")
    shown.click("Start again")
    shown.now_says("Pick a u")


def test_loop(page):
    shown = Shown(page, "loop")
    assert shown.count(plots.LOWER)
    shown.press("ArrowLeft")
    shown.now_says("Step 2 of 3: the best point with φ < β′ = 13.5.")
    assert not shown.count(plots.LOWER)
    shown.click("Back")
    shown.now_says("homes = 65")


def test_three_bounds(page):
    shown, problem = Shown(page, "bounds"), FLOOD.with_capacity([14, 16])
    shown.press("ArrowRight")
    shown.now_says(f"limit of 14 on money, the optimum is {st.brute_force(problem).value}.")
    expect(shown.caption).to_contain_text(f"surrogate dual {st.surrogate_dual(problem).bound}.")


def test_family_lab(page):
    shown = Shown(page, "family")
    shown.cell.get_by_label("family").select_option("production")
    shown.now_says("family='production'")
    shown.press("ArrowRight")
    result = st.solve(st.generate("production", 100, 3, seed=1, rule="binding"), "paper")
    shown.now_says(f"lower bound {result.value:.9g}")


def test_target(page):
    shown = Shown(page, "target")
    infeasible = shown.count(plots.SURROGATE_ONLY)
    shown.press("ArrowLeft", times=3)
    shown.now_says("Proven: the optimum is 63")
    assert shown.count(plots.SURROGATE_ONLY) > infeasible


def test_workbench(page, tmp_path):
    shown = Shown(page, "workbench")

    def upload(path):
        with page.expect_file_chooser() as chooser:
            shown.click("Upload a table")
        chooser.value.set_files(path)

    (tmp_path / "bad.csv").write_text("variable,level,gain,cost\npump,0,oops,0\nlimit,,,5\n")
    upload(tmp_path / "bad.csv")
    expect(shown.caption).to_contain_text("oops")
    st.save(st.example("overstep"), tmp_path / "mine.xlsx")
    upload(tmp_path / "mine.xlsx")
    shown.now_says("value = 34")

    shown.cell.get_by_label("g1").fill("20")
    page.keyboard.press("Enter")
    result = st.solve(st.example("overstep").with_capacity([20, 14]))
    shown.now_says(f"value = {result.value},")
    with page.expect_download() as download:
        shown.cell.get_by_role("link", name="result.csv").click()
    st.save(result, tmp_path / "expected.csv")
    assert download.value.path().read_bytes() == (tmp_path / "expected.csv").read_bytes()
