"""Judges of a learner's answer. Each returns what is wrong with it, or None if it is right."""

from __future__ import annotations

import copy
import inspect
import math
import random
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

Judge = Callable[[Any], str | None]
Arguments = tuple[Any, ...]

TRIALS = 200
MOST_LINES = 300_000  # a function that runs more lines than this on a tiny input is stuck


def comparable(answer: Any) -> Any:
    """NumPy and sympy numbers as floats, and every sequence as a tuple."""
    if isinstance(answer, np.ndarray | np.generic):
        answer = answer.tolist()
    if isinstance(answer, list | tuple | range | Iterator):
        return tuple(map(comparable, answer))
    if isinstance(answer, str):
        return answer.strip().lower()
    if isinstance(answer, Real) or (getattr(answer, "is_number", False) and answer.is_real):
        return float(answer)
    return answer


def same(first: Any, second: Any, tolerance: float = 1e-9) -> bool:
    """Whether two answers have the same values, whatever their types."""
    first, second = comparable(first), comparable(second)
    if isinstance(first, tuple) and isinstance(second, tuple):
        pairs = zip(first, second, strict=False)
        return len(first) == len(second) and all(same(a, b, tolerance) for a, b in pairs)
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9, abs_tol=tolerance)
    return type(first) is type(second) and first == second


def equals(right: Any, mistakes: Mapping[Any, str], tolerance: float = 1e-9) -> Judge:
    """A judge for one right value. `mistakes` explains the common wrong ones."""

    def judge(answer: Any) -> str | None:
        answer, expected = comparable(answer), comparable(right)
        if same(answer, expected, tolerance):
            return None
        for wrong, message in mistakes.items():
            if same(answer, wrong, tolerance):
                return message
        if isinstance(expected, tuple):
            if not isinstance(answer, tuple) or len(answer) != len(expected):
                return f"The answer should be a tuple of {len(expected)} entries."
            right_ones = sum(same(a, e, tolerance) for a, e in zip(answer, expected, strict=True))
            return f"{right_ones} of the {len(expected)} entries are right."
        if type(answer) is not type(expected):
            return f"The answer should be {'a word' if isinstance(expected, str) else 'a number'}."
        return "That is not the answer yet."

    return judge


class StuckError(BaseException):
    """A learner's function runs on and on. No `except Exception` of theirs can catch this."""


def call(function: Callable[..., Any], arguments: Arguments) -> Any:
    """Call a function on copies of the arguments, and stop it if it loops for ever."""
    lines = 0

    def count(*_: Any) -> Any:
        nonlocal lines
        lines += 1
        if lines > MOST_LINES:
            raise StuckError
        return count

    arguments, previous = copy.deepcopy(arguments), sys.gettrace()
    sys.settrace(count)
    try:
        answer = function(*arguments)
        return list(answer) if isinstance(answer, Iterator) else answer
    finally:
        sys.settrace(previous)


@dataclass(frozen=True)
class Trials:
    """A judge that runs a function on many small random inputs, smallest first."""

    model: Callable[..., Any]
    draw: Callable[[random.Random, int], Arguments]  # an input of a size from 1 to 4
    mistakes: Mapping[Callable[..., Any], str] = field(default_factory=dict)  # wrong versions
    # What must agree with the model, if several answers are right: (answer, *input) -> value.
    essence: Callable[..., Any] = lambda answer, *_: answer
    stuck: str = "Is there a loop that never ends?"

    def inputs(self) -> list[Arguments]:
        rng = random.Random(0)
        drawn = [self.draw(rng, 1 + trial % 4) for trial in range(TRIALS)]
        return sorted(drawn, key=lambda arguments: len(repr(arguments)))

    def agree(self, first: Any, second: Any, arguments: Arguments) -> bool:
        try:
            return same(self.essence(first, *arguments), self.essence(second, *arguments))
        except (TypeError, ValueError, LookupError):  # an answer of the wrong shape
            return False

    def __call__(self, function: Any) -> str | None:
        if not callable(function):
            return "Pass the function itself, without calling it."
        inputs = self.inputs()
        for arguments in inputs:
            try:
                answer = call(function, arguments)
            except StuckError:
                return f"It does not finish. {self.stuck}{self._show(arguments)}"
            except Exception as error:
                return f"It raises {type(error).__name__}: {error}{self._show(arguments)}"
            expected = call(self.model, arguments)
            if not self.agree(answer, expected, arguments):
                return (
                    f"{self._diagnosis(function, inputs)}{self._show(arguments)}\n"
                    f"It returns {answer!r:.300}, and a right answer is {expected!r}."
                )
        return None

    def _diagnosis(self, function: Callable[..., Any], inputs: Sequence[Arguments]) -> str:
        """The message of the known mistake that behaves most as this function does."""
        try:
            answers = [call(function, arguments) for arguments in inputs]
        except (Exception, StuckError):
            return "It gives a wrong answer."

        def differences(other: Callable[..., Any]) -> int:
            pairs = zip(answers, inputs, strict=True)
            return sum(not self.agree(answer, call(other, given), given) for answer, given in pairs)

        # Two versions of one mistake may break ties differently, so a few differences pass.
        nearest = min(self.mistakes, key=differences, default=None)
        if nearest is None or differences(nearest) > differences(self.model) / 5:
            return "It gives a wrong answer."
        return self.mistakes[nearest]

    def _show(self, arguments: Arguments) -> str:
        names = inspect.signature(self.model).parameters
        lines = [f"    {name} = {value!r}" for name, value in zip(names, arguments, strict=True)]
        return "\nThe smallest failing input that was tried:\n" + "\n".join(lines)


def random_table(rng: random.Random, sizes: Sequence[int], low: int, high: int) -> list[list[int]]:
    """A ragged table of whole numbers, drawn alike by every version of Python."""
    return [[low + int(rng.random() * (high - low + 1)) for _ in range(size)] for size in sizes]
