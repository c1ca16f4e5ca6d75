"""Exercises that check themselves, and endless practice problems."""

from .checking import check, hint, solution
from .practice import practice

__all__ = ["check", "hint", "practice", "solution"]
