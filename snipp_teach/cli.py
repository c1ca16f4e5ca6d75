"""The `snipp-teach` command."""

from __future__ import annotations

import argparse
import io
import json
import math
import sys
from collections.abc import Sequence
from typing import NoReturn

from . import InputError, __version__, load, solve
from .methods.limits import TIME_LIMIT
from .methods.solve import METHODS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _solve(arguments: argparse.Namespace) -> int:
    problem = load(arguments.file, arguments.instance)
    result = solve(problem, arguments.method, arguments.time_limit)
    if arguments.json:
        fields = {name: getattr(result, name) for name in ("status", "x", "value", "bound", "gap")}
        if fields["gap"] == math.inf:  # JSON has no infinity
            fields["gap"] = None
        print(json.dumps(fields))
    else:
        print(result)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="snipp-teach", description="Learn the surrogate constraint method.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    command = commands.add_parser("solve", help="solve the problem in a file")
    command.add_argument("file", metavar="FILE")
    command.add_argument("--instance", metavar="I", help="a name, or a position from 1")
    command.add_argument("--method", choices=METHODS, default="exact")
    command.add_argument("--time-limit", metavar="S", type=float, default=TIME_LIMIT)
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.set_defaults(run=_solve)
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
