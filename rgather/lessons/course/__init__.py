"""The lessons, in order. Each has a module of its own, with its scenes, its questions and its text."""

from rgather.lessons.course import (
    anonymity,
    corrections,
    exact,
    greedy,
    hardness,
    networks,
    oracle,
    outliers,
    rounding,
    table,
    why_r,
)

COURSE = (
    why_r.LESSON,
    greedy.LESSON,
    oracle.LESSON,
    rounding.LESSON,
    table.LESSON,
    hardness.LESSON,
    outliers.LESSON,
    exact.LESSON,
    anonymity.LESSON,
    networks.LESSON,
    corrections.LESSON,
)
