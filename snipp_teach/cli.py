"""The `snipp-teach` command."""

from __future__ import annotations

import argparse
import io
import json
import math
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from . import InputError, __version__, load, save, solve
from .methods.limits import TIME_LIMIT
from .methods.solve import METHODS
from .sources.writing import check_target


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _solve(arguments: argparse.Namespace) -> int:
    file, output = arguments.file, arguments.output
    with warnings.catch_warnings(record=True) as notes:
        problem = load(
            file, arguments.instance, encoding=arguments.encoding, decimal=arguments.decimal
        )
    if output:  # before the solve, which may be long
        check_target(output)
        if output.exists() and output.samefile(Path(file).expanduser()):
            raise InputError(f"--output would replace the problem in {file}; use another name.")
    for note in notes:
        print("snipp-teach: note:", note.message, file=sys.stderr)
    result = solve(problem, arguments.method, arguments.time_limit)
    if arguments.json:
        fields = {name: getattr(result, name) for name in ("status", "x", "value", "bound", "gap")}
        if fields["gap"] == math.inf:  # JSON has no infinity
            fields["gap"] = None
        print(json.dumps(fields))
    else:
        print(result.report())
    if output:
        save(result, output)
    return 0


def _lab(arguments: argparse.Namespace) -> int:
    from .lab import copy_course, open_lab

    for message in copy_course(arguments.folder):
        print(message, flush=True)
    if not arguments.copy_only:
        open_lab(arguments.folder, browser=not arguments.no_browser)
    return 0


def _course(arguments: argparse.Namespace) -> int:
    from .exercises.assignments.course import create_course

    print(*create_course(arguments.folder, arguments.seed), sep="\n")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="snipp-teach", description="Learn the surrogate constraint method.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("solve", help="solve the problem in a file")
    command.add_argument("file", metavar="FILE")
    command.add_argument("--instance", metavar="I", help="a name or sheet, or a position from 1")
    command.add_argument("--encoding", metavar="E", help="such as cp1252 or cp932, if unclear")
    command.add_argument("--decimal", metavar="MARK", help="'.' or ',', if unclear")
    command.add_argument("--output", metavar="FILE", type=Path, help="save as .csv, .tsv or .xlsx")
    command.add_argument("--method", choices=METHODS, default="exact")
    command.add_argument("--time-limit", metavar="S", type=float, default=TIME_LIMIT)
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.set_defaults(run=_solve)

    command = commands.add_parser("lab", help="copy the course to a folder and open JupyterLab")
    command.add_argument("folder", metavar="FOLDER", nargs="?", default="snipp-course")
    command.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    command.add_argument("--no-browser", action="store_true", help="only print the address")
    command.set_defaults(run=_lab)

    command = commands.add_parser("course", help="create an nbgrader course with the assignments")
    command.add_argument("folder", metavar="FOLDER")
    command.add_argument("--seed", metavar="N", type=int, help="default: a random one")
    command.set_defaults(run=_course)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 0 for any result and 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for consoles without Unicode
    try:
        arguments = _parser().parse_args(argv)
        return int(arguments.run(arguments))
    except (InputError, OSError) as error:
        print("snipp-teach:", " ".join(str(error).splitlines()), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
