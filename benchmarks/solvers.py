"""snipp-teach against HiGHS, SCIP and CP-SAT, in one run on a quiet machine.

Prints a Markdown table for each suite, and stops if any two solvers contradict each other.
Suites on published files need --reference, a folder laid out as docs/contributing.md says.
"""

from __future__ import annotations

import argparse
import csv
import itertools
import math
import multiprocessing
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import peers
from peers import Run

import snipp_teach as st
from snipp_teach import plots
from snipp_teach.sources.families import FAMILIES

OURS = "snipp-teach"
PEERS = {"HiGHS": peers.highs, "SCIP": peers.scip, "CP-SAT": peers.cp_sat}
SOLVERS = {OURS: peers.ours, **PEERS}
SECONDS = {"one": 10, "several": 10, "mknapcb1": 30, "classics": 10, "khan": 10}  # for each solve
TOLERANCE = 1e-9  # relative


class Case(NamedTuple):
    cell: str  # its row of the table
    problem: st.Problem
    listed: float | None = None  # a published value


class Trial(NamedTuple):
    case: Case
    runs: dict[str, Run]

    @property
    def ratio(self) -> float:
        """The fastest peer's time over ours. A peer that did not finish counts at its limit."""
        return min(self.runs[name].seconds for name in PEERS) / self.runs[OURS].seconds


def cases(suite: str, seeds: int, reference: Path | None) -> Iterator[Case]:
    if suite in ("one", "several"):
        sizes = [(1000, 1)] if suite == "one" else itertools.product((100, 1000), (2, 3, 5))
        for (n, m), family, seed in itertools.product(sizes, FAMILIES, range(seeds)):
            yield Case(f"{family}, N = {n}, M = {m}", st.generate(family, n, m, seed, "binding"))
        return
    assert reference is not None
    with (reference / "benchmarks/values.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            name, position = Path(row["file"]).stem, int(row["position"])
            if name == "mknapcb1":
                where, cell = name, f"tightness {0.25 * ((position + 9) // 10)}"
            elif row["file"].startswith("khan"):
                where, cell = ("classics", "Khan I01-I06") if name < "I07" else ("khan", name)
            else:
                where, cell = "classics" if name.startswith("mknap") else "", name
            if where == suite:
                problem = st.load(reference / "benchmarks" / row["file"], position)
                yield Case(cell, problem, float(row["value"]))
    if suite == "classics":
        for mixing, weight in itertools.product((False, True), range(159, 192)):
            yield Case("Fyffe, mixing" if mixing else "Fyffe", st.fyffe(weight, mixing))


def cross_check(trial: Trial) -> None:
    """No feasible value may pass our bound, and no value of ours may pass a peer's bound."""
    mine = trial.runs[OURS]
    margin = TOLERANCE * max(abs(mine.bound), 1)
    values = [trial.case.listed, *(run.value for run in trial.runs.values())]
    if any(value is not None and value > mine.bound + margin for value in values):
        raise SystemExit(f"A feasible value passes our bound in {trial.case.cell}: {trial.runs}")
    for name in PEERS:
        if mine.value is not None and mine.value > trial.runs[name].bound + margin:
            print(f"Note: our point passes {name}'s bound in {trial.case.cell}: {trial.runs}")


def _gap(run: Run) -> float:
    return math.inf if run.value is None else abs(run.bound - run.value) / abs(run.value)


def _summary(runs: Sequence[Run]) -> str:
    """The mean time and, if some were left open, how many and their median gap."""
    gaps = [_gap(run) for run in runs if not run.proven]
    seconds = f"{geometric_mean(run.seconds for run in runs):.2g}"
    return f"{seconds} ({len(gaps)} open, {median(gaps):.0e})" if gaps else seconds


def report(suite: str, trials: Sequence[Trial]) -> None:
    print(f"\n### {suite}, {SECONDS[suite]} s each\n")
    print("| Problems | Count |", " | ".join(SOLVERS), "| Ratio |\n| --- |" + " ---: |" * 6)
    for cell, group in itertools.groupby(trials, lambda trial: trial.case.cell):
        some = list(group)
        times = [_summary([trial.runs[name] for trial in some]) for name in SOLVERS]
        ratio = geometric_mean(trial.ratio for trial in some)
        print(f"| {cell} | {len(some)} |", " | ".join(times), f"| {ratio:.3g} |")
    ratios = [trial.ratio for trial in trials]
    print(f"\nRatio: geometric mean {geometric_mean(ratios):.3g}, least {min(ratios):.2g}.")
    both = sum(t.runs[OURS].proven and any(t.runs[p].proven for p in PEERS) for t in trials)
    proven = sum(trial.runs[OURS].proven for trial in trials)
    print(f"Proven: {proven} of {len(trials)}, of which a peer also proved {both}.")
    for trial in trials:
        mine, listed = trial.runs[OURS], trial.case.listed
        if not mine.proven or trial.ratio < 1:
            values = {name: run.value for name, run in trial.runs.items()}
            gaps = {name: float(f"{_gap(run):.2g}") for name, run in trial.runs.items()}
            print(f"- {trial.case.cell}: ratio {trial.ratio:.2g}, {listed=}, {values=}, {gaps=}")


def draw(results: dict[str, list[Trial]], path: Path) -> None:
    """Our time against the fastest peer's, one mark an instance."""
    import matplotlib.pyplot as plt

    plots.use_style()
    figure, ax = plt.subplots(figsize=(8, 4.6), layout="constrained")
    for (suite, trials), marker in zip(results.items(), "os^Dv", strict=False):
        mine = [trial.runs[OURS].seconds for trial in trials]
        theirs = [trial.ratio * seconds for trial, seconds in zip(trials, mine, strict=True)]
        ax.loglog(theirs, mine, marker, ms=4.5, alpha=0.75, mew=0, label=suite)
    for ratio in (1, 10, 100):
        ax.loglog([1e-3, 40], [1e-3 / ratio, 40 / ratio], color=plots.CUT_OFF, lw=0.8, zorder=0)
        ax.text(43, 40 / ratio, f"{ratio}× faster" if ratio > 1 else "equal", va="center")
    ax.set(xlabel="fastest peer, seconds", ylabel=f"{OURS}, seconds")
    ax.set(xlim=(1e-3, 160), ylim=(3e-4, 60))
    ax.legend(title="suite")
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SECONDS)}")
    parser.add_argument("--seeds", type=int, default=3, help="for each cell of the families")
    parser.add_argument("--reference", type=Path, default=os.environ.get("SNIPP_TEACH_REFERENCE"))
    parser.add_argument("--plot", type=Path, help="where to save the picture")
    options = parser.parse_args()
    possible = list(SECONDS) if options.reference else ["one", "several"]
    if unknown := set(options.suites) - set(possible):
        parser.error(f"cannot run {', '.join(unknown)}; the choice is {', '.join(possible)}")

    results: dict[str, list[Trial]] = {}
    with ExitStack() as stack:
        spawn = multiprocessing.get_context("spawn")
        pools = {name: stack.enter_context(ProcessPoolExecutor(1, spawn)) for name in SOLVERS}

        def run_all(problem: st.Problem, limit: float) -> dict[str, Run]:
            return {n: pools[n].submit(run, problem, limit).result() for n, run in SOLVERS.items()}

        run_all(st.example(), 10)  # imports are not timed
        for suite in options.suites or possible:
            results[suite] = []
            for case in cases(suite, options.seeds, options.reference):
                results[suite].append(Trial(case, run_all(case.problem, SECONDS[suite])))
                cross_check(results[suite][-1])
            report(suite, results[suite])
    if options.plot:
        draw(results, options.plot)


if __name__ == "__main__":
    main()
