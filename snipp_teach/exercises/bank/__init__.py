"""Every checked exercise, by its number. Each lesson has a file, with its common mistakes."""

from . import (
    lesson01,
    lesson02,
    lesson03,
    lesson04,
    lesson05,
    lesson06,
    lesson07,
    lesson08,
    lesson09,
    lesson10,
)

EXERCISES = (
    lesson01.EXERCISES
    | lesson02.EXERCISES
    | lesson03.EXERCISES
    | lesson04.EXERCISES
    | lesson05.EXERCISES
    | lesson06.EXERCISES
    | lesson07.EXERCISES
    | lesson08.EXERCISES
    | lesson09.EXERCISES
    | lesson10.EXERCISES
)
