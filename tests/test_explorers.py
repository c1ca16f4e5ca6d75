"""Every control of every explorer, driven from the kernel's side."""

import base64
import io
import itertools
import re
from datetime import UTC, datetime

import numpy as np
import pytest
from openpyxl import load_workbook
from pictures import FLOOD, FLOOD3, mirrored, oddly_named
from PIL import Image

import snipp_teach as st
from snipp_teach import explorers
from snipp_teach.explorers.screen import fast_png
from snipp_teach.plots.bounds import bounds_at
from snipp_teach.plots.target import Candidates

BOTH_SENSES = pytest.mark.parametrize(
    ("problem", "sign"), [(FLOOD, ""), (mirrored(FLOOD), "-")], ids=["max", "min"]
)


def caption(explorer):
    return " ".join(explorer.lines)


def use(explorer, name, value=None):
    """Set a control or click a button, and return the caption once the picture has changed."""
    before, control = explorer.screen.value, explorer.controls[name]
    if value is None:
        control.click()
    else:
        control.value = value
    assert "⚠" not in caption(explorer)
    assert explorer.screen.value != before
    return caption(explorer)


@BOTH_SENSES
def test_multiplier(problem, sign):
    explorer = explorers.multiplier(problem)
    opening = explorer.screen.value
    assert f"{'lower' if sign else 'upper'} bound is {sign}67" in caption(explorer)
    assert ("money (-15 < -13)" if sign else "money (15 > 13)") in caption(explorer)
    assert "this is the surrogate dual" in use(explorer, "u1", 0.6)
    assert "breaks crew" in use(explorer, "u1", 0.9)
    use(explorer, "u1", 0.5)
    assert explorer.screen.value == opening  # no frame leaves a trace
    use(explorer, "b1", int(f"{sign}10"))
    optimum = st.brute_force(problem.with_capacity([int(f"{sign}10"), 12])).value
    assert f"the optimum is {optimum}." in use(explorer, "b2", 12)


def test_multiplier_without_enumeration_or_a_feasible_point():
    assert "is feasible" in use(explorers.multiplier(st.example("fyffe")), "u1", 0.25)
    assert "infeasible" in caption(explorers.multiplier(FLOOD.with_capacity([-1, -1])))


def test_triangle_follows_sliders_and_drags():
    explorer = explorers.triangle(mirrored(FLOOD3))
    for name, weight in (("u1", 42), ("u2", 24), ("u3", 34)):
        text = use(explorer, name, weight)
    assert "lower bound is -61" in text
    explorer.screen.pointer = [0.27, 0.06]  # the top corner
    assert explorer.controls["u3"].value > 95
    explorer.screen.pointer = [0.9, 0.5]  # over the bars
    assert explorer.controls["u3"].value > 95
    for slider in explorer.controls.values():
        slider.value = 0
    assert "Every multiplier is zero" in explorer.caption.value
    assert "u = (1, 0, 0)" in use(explorer, "u1", 5)


def test_triangle_with_five_constraints():
    problem = st.generate("nonconvex", 20, 5, rule="binding")
    bound = st.solve_surrogate(problem, (1, 1, 1, 1, 5)).value
    assert f"bound is {bound:.7g}" in use(explorers.triangle(problem), "u5", 100)


@BOTH_SENSES
def test_modular(problem, sign):
    explorer = explorers.modular(problem)
    assert "10 by dominance, 3 by feasibility, 4 by bound" in caption(explorer)
    assert "24 alternatives, one for each pair" in use(explorer, "back")
    assert "one for each level" in use(explorer, "step", 1)
    assert "3 of 4 alternatives kept" in use(explorer, "next")
    tests = ["dominance", "feasibility", "bound"]
    while tests:
        text = use(explorer, tests.pop(), False)
        steps = st.solve_surrogate(problem, (1, 1), record=True, tests=tests).steps
        listed = sum(len(step.alternatives) for step in steps)
        assert f"lists {listed} alternatives and finds opt S(u) = {sign}67" in text
        assert explorer.controls["play"].max == explorer.controls["step"].max == 2 * len(steps)


def test_modular_gives_up_on_endless_lists():
    explorer = explorers.modular(st.example("fyffe"))
    with explorer.changing():
        for test in ("dominance", "feasibility", "bound"):
            explorer.controls[test].value = False
    assert "gives up" in caption(explorer)


@pytest.mark.parametrize("problem", [FLOOD, mirrored(FLOOD3)], ids=["interval", "triangle"])
def test_cop_replays_the_dual(problem):
    explorer, dual = explorers.cop(problem), st.surrogate_dual(problem)
    assert "every u remains" in use(explorer, "step", 0)
    for step in dual.steps:
        assert f"best bound so far is {step.bound}." in use(explorer, "next")
    assert f"the surrogate dual is {dual.bound}." in caption(explorer)


def test_the_cop_game_can_be_won_and_lost():
    game, other = explorers.cop(FLOOD, play=True), explorers.cop(FLOOD, play=True)
    for u in (0.6, 0.9):
        use(game, "u1", u)
        text = use(game, "try")
    assert text.startswith("You win: you took 2 steps and COP takes 3.")
    assert "surrogate dual is 65" in text
    assert game.controls["try"].disabled
    assert not other.controls["try"].disabled
    assert use(game, "restart").startswith("Pick a u")
    use(other, "try")
    assert "cut off nothing new" in use(other, "try")
    while not other.controls["centre"].disabled:
        text = use(other, "centre")
    assert text.startswith("COP wins")


def test_the_cop_game_on_the_triangle():
    game = explorers.cop(FLOOD3, play=True)
    game.screen.pointer = [0.27, 0.22]
    assert "best bound so far is 68" in use(game, "try")
    while not game.controls["centre"].disabled:
        text = use(game, "centre")
    assert "surrogate dual is 61" in text


@BOTH_SENSES
def test_loop(problem, sign):
    explorer = explorers.loop(problem)
    assert f"bound {sign}63: the error is at most 3.08%" in caption(explorer)
    assert "φ ≤ β" in use(explorer, "step", 1)
    assert f"= {sign}64 and breaks" in use(explorer, "next")
    assert "Step 3 of 3" in use(explorer, "play", 3)


@pytest.mark.parametrize("make", [explorers.modular, explorers.cop, explorers.loop])
def test_steps_drawn_ahead_are_those_drawn_on_demand(make, monkeypatch):
    ahead = make(FLOOD)
    monkeypatch.setattr("snipp_teach.explorers.explorer.MOST_AHEAD", 0)
    on_demand, slider = make(FLOOD), ahead.controls["step"]
    for step in range(slider.max, slider.min - 1, -1):
        slider.value = on_demand.controls["step"].value = step
        assert (ahead.screen.value, ahead.lines) == (on_demand.screen.value, on_demand.lines)


def test_the_loops_two_failures():
    assert "lower bound 32" in caption(explorers.loop(st.example("overstep")))
    assert "proves nothing" in caption(explorers.loop(st.example("dead_end"), (1, 4)))


def test_three_bounds():
    explorer = explorers.three_bounds(FLOOD, "crew")
    assert "LP bound 68.44444, Lagrangian dual 68.44444, surrogate dual 65" in caption(explorer)
    optimum = st.brute_force(FLOOD.with_capacity([13, 9])).value
    assert f"limit of 9 on crew, the optimum is {optimum}" in use(explorer, "capacity", 9)
    assert bounds_at(mirrored(FLOOD), 0, -13)[1:4] == pytest.approx((-616 / 9, -616 / 9, -65))
    assert bounds_at(FLOOD, 0, -1)[1:4] == (None, None, None)


def test_family_lab():
    explorer = explorers.family_lab()
    settings = {"n": 10, "family": "convex", "m": 2, "rule": "range", "seed": 3, "tightness": 0.1}
    for name, value in settings.items():
        text = use(explorer, name, value)
    assert f"lower bound {st.solve(st.generate(**settings), 'paper').value:.9g}" in text


@BOTH_SENSES
def test_target(problem, sign):
    explorer = explorers.target(problem)
    assert f"{'above' if sign else 'below'} {sign}66" in caption(explorer)
    positions = dict(explorer.controls["target"].options)
    assert f"so it is {sign}63" in use(explorer, "target", positions[f"{sign}64"])
    assert f"Proven: the optimum is {sign}63" in use(explorer, "target", positions[f"{sign}63"])


@pytest.mark.parametrize("most", [20_000, 40])
def test_candidates_are_exactly_the_points_within_the_gap(most, monkeypatch):
    monkeypatch.setattr("snipp_teach.plots.target.MOST_CANDIDATES", most)
    candidates, dual = Candidates(FLOOD), st.lagrangian_dual(FLOOD)
    points = [FLOOD.evaluate(x) for x in itertools.product(*FLOOD.levels)]
    for target in candidates.targets:
        within = [p for p in points if p.value + np.dot(dual.multipliers, p.slack) >= target - 1e-9]
        found = candidates.round(target)
        assert found.candidates == len(within) <= most
        assert found.feasible.sum() == sum(p.feasible for p in within)
        assert found.meets.sum() == sum(p.value >= target for p in within)


def test_target_proves_the_optimum_of_thirty_variables():
    problem = st.generate("nonconvex", 30, 2, rule="binding")
    explorer = explorers.target(problem)
    text = use(explorer, "target", explorer.controls["target"].options[0][1])
    assert f"Proven: the optimum is {st.solve(problem).value:.7g}" in text


def upload(explorer, name, content):
    file = {"name": name, "type": "", "size": len(content), "content": memoryview(content)}
    stamp = datetime(2024, 1, 1, tzinfo=UTC).timestamp() * 1000
    explorer.controls["upload"].set_state({"value": [file | {"last_modified": stamp}]})


def downloads(explorer):
    links = re.findall(r'result\.(\w+)" href="[^,]*,([^"]*)', explorer.controls["downloads"].value)
    return {suffix: base64.b64decode(content) for suffix, content in links}


def test_workbench():
    explorer = explorers.workbench()
    assert "homes = 63" in caption(explorer)
    upload(explorer, "bad.csv", b"variable,level,gain,cost\npump,0,oops,0\nlimit,,,5\n")
    assert "oops" in explorer.caption.value
    assert not downloads(explorer)

    table = "variable;level;gain;coût\npump;0;0;0\npump;1;1,500;2\npump;2;7;4\nlimit;;;3\n"
    upload(explorer, "mine.csv", table.encode("cp1252"))
    explorer.controls["encoding"].value = "cp1252"
    explorer.controls["decimal"].value = "."
    assert "gain = 1500," in caption(explorer)
    assert "gain = 1.5," in use(explorer, "decimal", ",")
    (box,) = explorer.controls["capacities"].children
    box.value = 4
    explorer.controls["seconds"].value = 5
    assert "gain = 7," in caption(explorer)
    files = downloads(explorer)
    assert "pump,2" in files["csv"].decode("utf-8-sig")
    assert list(load_workbook(io.BytesIO(files["xlsx"])).active.values)[1][:2] == ("pump", 2)
    box.value = -1
    assert caption(explorer).startswith("Infeasible")
    explorer.controls["instance"].value = "2"
    assert "⚠" in caption(explorer)


def test_the_live_picture_is_packed_without_loss():
    pixels = np.random.default_rng(0).integers(0, 256, (38, 90, 4), dtype=np.uint8)
    assert np.array_equal(Image.open(io.BytesIO(fast_png(pixels))), pixels)


def test_the_still_is_the_picture_above_its_caption_and_names_stay_text():
    explorer = explorers.multiplier(oddly_named(FLOOD))
    explorer.controls["u1"].value = 0.9
    bundle = explorer._repr_mimebundle_()
    still = Image.open(io.BytesIO(base64.b64decode(bundle["image/png"])))
    live = Image.open(io.BytesIO(explorer.screen.value))
    top = still.convert("RGBA").crop((0, 0, *live.size))
    assert np.abs(np.asarray(top, dtype=int) - live).max() < 40  # it has only 256 colours
    assert still.width == live.width
    assert still.height > live.height
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert "upper bound is 66" in bundle["text/plain"]
    assert "&lt;b&gt;y" in explorer.caption.value


EQUALITY = st.Problem(FLOOD.objective, FLOOD.usage, FLOOD.capacity, relations=["<=", "="])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: explorers.multiplier(FLOOD3), "use explorers.triangle"),
        (lambda: explorers.triangle(FLOOD), "use explorers.multiplier"),
        (lambda: explorers.cop(st.generate("convex", 3, 1)), "use explorers.modular"),
        (lambda: explorers.cop(FLOOD, "middle"), "'ball'"),
        (lambda: explorers.multiplier(EQUALITY), "is an equality"),
        (lambda: explorers.modular(FLOOD, (1, 2, 3)), "one per constraint"),
        (lambda: explorers.three_bounds(FLOOD, 2), "'money', 'crew'"),
        (lambda: explorers.target(FLOOD.with_capacity([-1, 0])), "infeasible"),
        (lambda: explorers.workbench("flood"), "must be a Problem"),
    ],
)
def test_unsuitable_input_is_refused_with_a_way_out(call, message):
    with pytest.raises(st.InputError, match=message):
        call()
