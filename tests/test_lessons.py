"""The lessons as they are saved, and the running example that their prose relies on."""

import re
from fractions import Fraction

import nbformat
import pandas as pd
import pytest
from conftest import ROOT

import snipp_teach as st

LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def test_there_are_eleven_lessons():
    assert [path.name[:2] for path in LESSONS] == [f"{n:02}" for n in range(11)]


@each
def test_a_lesson_is_saved_after_one_clean_run_with_its_pictures(path):
    notebook = nbformat.read(path, 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in notebook.metadata
    assert path.stat().st_size < 400_000
    for cell in code:
        assert not any(o.output_type == "error" or o.get("name") == "stderr" for o in cell.outputs)
        if re.search(r"^(explorers\.|plots\.(?!use_style)|plt\.show|draw\()", cell.source, re.M):
            assert any("image/png" in output.get("data", {}) for output in cell.outputs)


def test_the_running_example_shows_what_the_lessons_need():
    flood = st.example()
    paper = st.solve(flood, "paper")
    assert st.lagrangian_dual(flood).bound == pytest.approx(616 / 9)
    assert [step.value for step in paper.dual.steps] == [67, 65, 66]
    assert [step.value for step in paper.steps] == [65, 64, 63]
    assert st.brute_force(flood).x == (2, 1, 2, 1)
    steps = st.solve_surrogate(flood, [Fraction(1, 2)] * 2, record=True).steps
    reasons = {a.fathomed_by for step in steps for a in step.alternatives}
    assert reasons == {None, "dominance", "feasibility", "bound"}


def test_the_third_resource_keeps_all_three_bounds_apart():
    flood3 = st.example("flood3")
    assert (st.brute_force(flood3).value, st.surrogate_dual(flood3).bound) == (59, 61)
    assert st.lagrangian_dual(flood3).bound > 65


def test_the_stored_experiment_can_be_regenerated():
    runs = pd.read_csv(ROOT / "data/paper_rerun.csv")
    assert len(runs.drop_duplicates(["rule", "family", "M", "N", "seed"])) == 2 * 3 * 3 * 4 * 10
    for run in runs.query("N == 100 and seed == 3").itertuples():
        result = st.solve(st.generate(run.family, run.N, run.M, run.seed, run.rule), "paper")
        assert result.gap == pytest.approx(run.error, rel=1e-3, abs=1e-12)


def test_the_papers_figures_are_copied_rightly(reference):
    ours = pd.read_csv(ROOT / "data/paper_results.csv", index_col=["family", "M", "N"])
    for row in pd.read_csv(reference / "paper/tables.csv").itertuples():
        cell = ours.loc[row.family, row.constraints, row.variables]
        name = row.quantity.removeprefix("relative_")
        figures = [cell[f"{name}_{part}"] for part in ("min", "mean", "max")]
        assert figures == pytest.approx([row.min, row.mean, row.max], rel=1e-9, abs=0)
