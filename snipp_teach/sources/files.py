"""Read and write problems."""

from __future__ import annotations

import csv
from pathlib import Path

from ..problem import Problem
from .benchmarks import is_benchmark, read_benchmark
from .decoding import decode


def load(path: str | Path, instance: str | int | None = None) -> Problem:
    """Read a problem in the table format."""
    text = decode(Path(path).read_bytes())
    if is_benchmark(text):
        return read_benchmark(text, Path(path).stem, instance)
    with Path(path).open(encoding="utf-8", newline="") as file:
        header, *rows, sense, limit = csv.reader(file)
    groups: dict[str, list[list[str]]] = {}
    for row in rows:
        groups.setdefault(row[0], []).append(row)
    tables = [[[float(r[c]) for r in g] for g in groups.values()] for c in range(2, len(header))]
    levels = [[int(r[1]) if r[1].isdigit() else r[1] for r in g] for g in groups.values()]
    return Problem(
        tables[0], tables[1:], [float(b) for b in limit[3:]], sense[2], sense[3:], levels,
        variables=list(groups), constraints=header[3:], objective_name=header[2],
    )  # fmt: skip


def save(problem: Problem, path: str | Path) -> None:
    """Write a problem in the table format."""
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["variable", "level", problem.objective_name, *problem.constraints])
        for n, name in enumerate(problem.variables):
            for k, level in enumerate(problem.levels[n]):
                usage = [table[n][k] for table in problem.usage]
                writer.writerow([name, level, problem.objective[n][k], *usage])
        writer.writerow(["sense", "", problem.sense, *problem.relations])
        writer.writerow(["limit", "", "", *problem.capacity])
