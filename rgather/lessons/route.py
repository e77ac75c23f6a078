"""The way through the course. Next follows the main path, and the extras lie beside it."""

from typing import NamedTuple

from rgather.lessons.course import COURSE
from rgather.lessons.model import Lesson, Part

QUESTIONS = "Test yourself"


class Stop(NamedTuple):
    """One tab of a lesson: a part, or without one the lesson's questions."""

    lesson: Lesson
    part: Part | None

    @property
    def name(self) -> str:
        """What the tab is called, on the page and in links."""
        return self.part.name if self.part else QUESTIONS

    @property
    def is_extra(self) -> bool:
        """Whether it lies off the main path."""
        return self.lesson.is_extra or self.part in self.lesson.extras


def stops_of(lesson: Lesson) -> list[Stop]:
    """The lesson's parts, its questions if it has any, and then its extras."""
    stops = [Stop(lesson, part) for part in lesson.parts]
    if lesson.askers:
        stops.append(Stop(lesson, None))
    return stops + [Stop(lesson, part) for part in lesson.extras]


_EVERY_STOP = [stop for lesson in COURSE for stop in stops_of(lesson)]
MAIN_PATH = [stop for stop in _EVERY_STOP if not stop.is_extra]


def after(stop: Stop) -> Stop | None:
    """Where Next leads. From an extra, that is the lesson's other extras and then the main path again."""
    later = _EVERY_STOP[_EVERY_STOP.index(stop) + 1 :]
    return _first_on_the_way(stop, later)


def before(stop: Stop) -> Stop | None:
    """Where Back leads."""
    earlier = _EVERY_STOP[: _EVERY_STOP.index(stop)]
    return _first_on_the_way(stop, earlier[::-1])


def _first_on_the_way(start: Stop, stops: list[Stop]) -> Stop | None:
    for stop in stops:
        among_extras = start.is_extra and stop.lesson is start.lesson
        if among_extras or not stop.is_extra:
            return stop
    return None
