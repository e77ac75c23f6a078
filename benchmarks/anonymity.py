"""How `generalise` grows with the records, and its loss and time beside anjana's, if that is installed."""

import contextlib
import io
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec

import numpy as np
import pandas as pd

from benchmarks.timing import duration, heading, row
from rgather.anonymity import anonymise
from rgather.anonymity.column import place
from rgather.anonymity.survey import made_up_survey, survey_hierarchies
from rgather.anonymity.yardsticks import SUPPRESSED_SHARE

K = 10
SIZES = (10_000, 100_000, 1_000_000)
HIERARCHIES = survey_hierarchies() | {"income": "ranges", "hours": "ranges", "branch": "prefixes"}


def survey(people: int) -> pd.DataFrame:
    """With three more columns, so that nearly every record is unique even among a million."""
    draw = np.random.default_rng(1)
    return made_up_survey(people).assign(
        income=(100 * draw.lognormal(5.7, 0.5, people).astype(int)).astype(str),
        hours=draw.binomial(70, 0.5, people).astype(str),
        branch=draw.integers(10, 40, people).astype(str),
    )


def run() -> None:
    heading(f"Six columns, k = {K}", "records", "time", "over the row above", "whole process", "loss")
    before = None
    for people in SIZES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            seconds, megabytes, loss = fresh.submit(_measure, people).result()
        ratio = f"{seconds / before:.1f}" if before else ""
        row(f"{people:,}", duration(seconds), ratio, f"{megabytes:,} MB", f"{loss:.3f}")
        before = seconds
    if find_spec("anjana"):
        beside_anjana(survey(30_000), HIERARCHIES)
    else:
        print("\nanjana is not installed. It pins NumPy and pandas, so give it an environment of its own.")


def _measure(people: int) -> tuple[float, int, float]:
    records = survey(people)
    anonymise(records[:100], HIERARCHIES, K)
    began = time.perf_counter()
    release = anonymise(records, HIERARCHIES, K)
    seconds = time.perf_counter() - began
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024, release.loss


def beside_anjana(records: pd.DataFrame, hierarchies: dict) -> None:
    """A record that anjana suppresses loses all its detail."""
    from anjana.anonymity import k_anonymity

    heading(f"Beside anjana: {len(records):,} records, k = {K}", "", "time", "loss")
    began = time.perf_counter()
    release = anonymise(records, hierarchies, K)
    row("rgather", duration(time.perf_counter() - began), f"{release.loss:.3f}")

    columns = [place(records[name], source) for name, source in hierarchies.items()]
    levels = {column.heading: _levels(column) for column in columns}
    numbered = pd.DataFrame({column.heading: column.homes.astype(str) for column in columns}, dtype=object)
    began = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        table = k_anonymity(
            numbered.assign(row=range(len(records))), [], list(levels), K, 100 * SUPPRESSED_SHARE, levels
        )
    seconds = time.perf_counter() - began
    losses = []
    for column in columns:
        published = np.zeros_like(column.homes)
        published[table["row"].to_numpy()] = table[column.heading].astype(int).to_numpy()
        losses.append(column.loss(published))
    row("anjana", duration(seconds), f"{np.mean(losses):.3f}")


def _levels(column) -> dict[int, pd.Series]:
    """The hierarchy as anjana takes it, with vertex numbers for labels."""
    values = np.unique(column.homes)
    upwards = column.hierarchy.ancestors[::-1]
    return {steps: pd.Series(level[values].astype(str), dtype=object) for steps, level in enumerate(upwards)}
