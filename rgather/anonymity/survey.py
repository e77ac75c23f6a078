"""A made-up survey of any size, with its hierarchies: for the app, the guide and the benchmark."""

from collections.abc import Hashable
from typing import TYPE_CHECKING

import numpy as np

from rgather.anonymity.schemes import PREFIXES, RANGES
from rgather.anonymity.sources import HierarchyFile, Source

if TYPE_CHECKING:
    import pandas as pd

# Each field's jobs, and how common they are.
_JOBS = {
    "Health": {"Nurse": 28, "Doctor": 9, "Midwife": 2},
    "Education": {"Teacher": 24, "Lecturer": 6},
    "Trades": {"Plumber": 8, "Welder": 4, "Roofer": 1},
    "Arts": {"Actor": 3, "Painter": 1},
}
_ANSWERS = ("agrees", "disagrees", "unsure")


def made_up_survey(people: int = 300, seed: int = 0) -> "pd.DataFrame":
    """Records with an age, a postcode, a job and an answer, all as text. Nobody in it exists."""
    import pandas as pd

    draw = np.random.default_rng(seed)
    jobs = {job: weight for field in _JOBS.values() for job, weight in field.items()}
    shares = np.array(list(jobs.values())) / sum(jobs.values())
    districts = draw.choice(["021", "024", "035"], people, p=[0.6, 0.3, 0.1])
    streets = draw.geometric(0.35, people).clip(max=9).astype(str)
    columns = {
        "age": draw.triangular(18, 35, 80, people).astype(int).astype(str),
        "postcode": np.char.add(districts, streets),
        "job": draw.choice(list(jobs), people, p=shares),
        "answer": draw.choice(_ANSWERS, people),
    }
    return pd.DataFrame(columns, dtype=object)


def survey_hierarchies() -> dict[Hashable, Source]:
    """A hierarchy for each column that could tell who gave an answer."""
    rows = [f"{job},{field},*\n" for field, jobs in _JOBS.items() for job in jobs]
    return {"age": RANGES, "postcode": PREFIXES, "job": HierarchyFile("jobs.csv", "".join(rows).encode())}
