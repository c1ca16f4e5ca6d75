"""The steps that a course's nbgrader_config.py adds to nbgrader. Only this file imports it."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbgrader import preprocessors as stock
from nbgrader import utils
from nbgrader.converters import Autograde, GenerateAssignment, GenerateFeedback
from nbgrader.coursedir import CourseDirectory
from traitlets import Integer

from ... import validation
from .personal import GRADED_STUDENT
from .questions import NotPassedError, WrongStudentError

TYPED_ANSWER = re.compile(r"^(\w+) = .*# TYPED ANSWER$", re.MULTILINE)
SEED = re.compile(r"^SEED = \d+", re.MULTILINE)


def configure(config: Any, seed: int) -> None:
    """Put these steps into nbgrader's own lists."""

    def steps(converter: Any, name: str, swaps: dict[type, type]) -> list[type]:
        return [swaps.get(step, step) for step in converter.class_traits()[name].default()]

    config.ClearAnswers.seed = validation.whole_number(seed, "seed in nbgrader_config.py", 0)
    config.GenerateAssignment.preprocessors = steps(
        GenerateAssignment, "preprocessors", {stock.ClearSolutions: ClearAnswers}
    )
    config.Autograde.sanitize_preprocessors = [
        RestoreCells,
        *steps(Autograde, "sanitize_preprocessors", {}),
    ]
    config.Autograde.autograde_preprocessors = steps(
        Autograde, "autograde_preprocessors", {stock.Execute: ExecutePastHangs}
    )
    config.GenerateFeedback.preprocessors = [
        HideTests,
        stock.ClearMarkScheme,
        *steps(GenerateFeedback, "preprocessors", {}),
    ]


class ClearAnswers(stock.ClearSolutions):
    """Also writes in the course's seed, and turns `a = 1  # TYPED ANSWER` into `a = ...`."""

    seed = Integer(0).tag(config=True)

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        cell.source = SEED.sub(f"SEED = {self.seed}", cell.source)
        cell.source, typed = TYPED_ANSWER.subn(r"\1 = ...", cell.source)
        if "# TYPED ANSWER" in cell.source:
            raise validation.InputError(
                f"cell {index + 1}: write each typed answer on one line, as a = 1  # TYPED ANSWER"
            )
        if typed and self.begin_solution_delimeter not in cell.source:
            return cell, resources
        return super().preprocess_cell(cell, resources, index)


class RestoreCells(stock.NbGraderPreprocessor):
    """Pours a student's work into the released notebook, so that deleting, moving or retagging
    a test changes nothing. A cell that the student added stays behind the one it followed."""

    def preprocess(self, submitted: Any, resources: Any) -> Any:
        names, course = resources["nbgrader"], CourseDirectory(config=self.config)
        folder = Path(course.format_path(course.release_directory, ".", names["assignment"]))
        released = nbformat.read(folder / f"{names['notebook']}.ipynb", as_version=4)
        by_name = {_name(cell): cell for cell in released.cells if _name(cell)}
        by_id = {cell.get("id"): cell for cell in released.cells if cell.get("id")}
        added: dict[int | None, list[Any]] = {}
        place = None
        for cell in submitted.cells:
            original = by_name.get(_name(cell)) or by_id.get(cell.get("id"))
            if original is not None:
                place = id(original)
                if utils.is_solution(original) and cell.source != original.source:
                    original.source = cell.source
            else:
                new = getattr(nbformat.v4, f"new_{cell.cell_type}_cell")
                added.setdefault(place, []).append(new(cell.source))
        cells = added.get(None, [])
        for cell in released.cells:
            cells += [cell, *added.get(id(cell), [])]
        released.cells = cells
        return released, resources


def _name(cell: Any) -> str | None:
    return (cell.metadata.get("nbgrader") or {}).get("grade_id")


class ExecutePastHangs(stock.Execute):
    """Runs a notebook as its submitter's. If a cell hangs or kills the kernel, the notebook runs
    again without that cell: an interrupt would not get past a bare `except:`."""

    memory_limit = Integer(2 * 2**30, help="Bytes for a kernel, on Linux.").tag(config=True)

    def preprocess(self, notebook: Any, resources: Any) -> Any:
        student = resources["nbgrader"]["student"]
        self.interrupt_on_timeout = False
        self.shutdown_kernel = "immediate"
        # Each thread of NumPy's linear algebra would reserve a share of the memory limit.
        with utils.setenv(**{GRADED_STUDENT: student, "OPENBLAS_NUM_THREADS": "1"}):
            while not self._finishes(notebook, resources):
                self.log.warning("%s: a cell did not finish; running again without it", student)
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
        for message in {o.evalue for o in outputs if o.get("ename") == WrongStudentError.__name__}:
            self.log.warning("WRONG ID: %s", message)
        return notebook, resources

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        self._running = cell
        if index == 0 and sys.platform == "linux":
            import resource

            limits = (self.memory_limit, self.memory_limit)
            resource.prlimit(self.km.provisioner.pid, resource.RLIMIT_DATA, limits)
        return super().preprocess_cell(cell, resources, index)

    def _finishes(self, notebook: Any, resources: Any) -> bool:
        try:
            super().preprocess(notebook, resources)
        except (CellTimeoutError, DeadKernelError):
            message = f"This cell ran for over {self.timeout} seconds, or it stopped the kernel."
            self._running.metadata.tags = [self.skip_cells_with_tag]
            self._running.outputs = [
                nbformat.v4.new_output(
                    "error", ename=NotPassedError.__name__, evalue=message, traceback=[message]
                )
            ]
            return False
        return True


class HideTests(stock.ClearHiddenTests):
    """Keeps hidden tests out of the feedback, and the tracebacks that would quote them."""

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> Any:
        ours = (NotPassedError.__name__, WrongStudentError.__name__)
        if not (utils.is_locked(cell) and self.begin_test_delimeter in cell.source):
            return cell, resources
        for output in cell.get("outputs", ()):
            if output.output_type == "error" and output.ename not in ours:
                output.evalue, output.traceback = "", [f"A test failed with {output.ename}."]
        return super().preprocess_cell(cell, resources, index)
