"""What a learner calls: check an answer, take a hint, read the solution."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from html import escape
from typing import Any

from ..validation import InputError
from .bank import EXERCISES
from .exercise import Exercise
from .judges import StuckError, Trials, call

_hints_taken: Counter[str] = Counter()


@dataclass(frozen=True, repr=False)
class Note:
    """A message under an exercise. It counts as true only for a right answer."""

    title: str
    text: str
    colour: str = "#8C959F"
    passed: bool = False
    code: str = ""

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"{self.title} {self.text}\n\n{self.code}".rstrip()

    def _repr_html_(self) -> str:
        code = f"<pre>\n\n{escape(self.code)}</pre>" if self.code else ""
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="white-space:pre-wrap;'
            f'border-left:4px solid {self.colour};padding:0.3em 0.8em">'
            f"<b>{escape(self.title)}</b> {escape(self.text)}{code}</div>"
        )


def check(number: str, answer: Any) -> Note:
    """Judge an answer. This never raises over the answer, so Run All goes on."""
    exercise = _exercise(number)
    more = f'exercises.hint("{number}") gives a hint; exercises.solution("{number}") shows all.'
    if _untouched(exercise, answer):
        return Note(f"Exercise {number}: not attempted yet.", more)
    try:
        complaint = exercise.judge(answer)
    except Exception as error:
        complaint = f"The answer is not in the form that the exercise asks for: {error}"
    if complaint is None:
        return Note(f"✓ Exercise {number}: right.", exercise.explanation, "#009E73", passed=True)
    return Note(f"✗ Exercise {number}: not yet.", f"{complaint}\n{more}", "#D55E00")


def hint(number: str) -> Note:
    """The hints so far, and one more each time."""
    hints = _exercise(number).hints
    taken = _hints_taken[str(number)] = min(_hints_taken[str(number)] + 1, len(hints))
    after = "Run this again for another." if taken < len(hints) else "That is the last hint."
    return Note(f"Hint {taken} of {len(hints)}.", "\n".join(["", *hints[:taken], after]))


def solution(number: str) -> Note:
    """The worked solution."""
    exercise = _exercise(number)
    return Note(f"Solution {number}.", exercise.explanation, code=exercise.code)


def _exercise(number: str) -> Exercise:
    if str(number) not in EXERCISES:
        raise InputError(f"No exercise {number!r} has a check; use one of {', '.join(EXERCISES)}.")
    return EXERCISES[str(number)]


def _untouched(exercise: Exercise, answer: Any) -> bool:
    """Whether the answer, or what the function returns, is still the `...` that we left."""
    if isinstance(exercise.judge, Trials) and callable(answer):
        try:
            return call(answer, exercise.judge.inputs()[-1]) is ...
        except (Exception, StuckError):
            return False
    return answer is ... or (isinstance(answer, tuple | list) and any(a is ... for a in answer))
