"""/anonymise: make a table k-anonymous, see who climbed where, and take it away."""

from dataclasses import replace
from functools import partial

import streamlit as st

from rgather.anonymity.records import records_csv
from rgather.anonymity.release import NOT_HIDDEN, Release, release_within
from rgather.anonymity.yardsticks import SUPPRESSED_SHARE
from rgather.errors import LimitError, RGatherError
from rgather.figures.base.scene import Fact, Scene, TextTable
from rgather.figures.base.theme import Theme
from rgather.figures.base.words import listing, shortened
from rgather.figures.plan.climbs import climbs_scene
from rgather.solvers.budget import Stopped
from rgather.ui.anonymity.choices import choices
from rgather.ui.anonymity.draft import draft
from rgather.ui.kit.binding import renewed
from rgather.ui.kit.player import play
from rgather.ui.kit.widgets import escape, warn
from rgather.ui.session import jobs, state
from rgather.ui.shell.router import run_app
from rgather.ui.shell.sidebar import show_instead

_ABOUT = (
    "Publish a table in which every row looks like k − 1 others. Your tree is waiting on the other pages."
)
_PREVIEW_ROWS = 20
_PREVIEW_COLUMNS = 20
_SLOT = "anonymise"


def show() -> None:
    show_instead(_ABOUT)
    with st.sidebar:
        choices()
    top = st.container(horizontal=True, vertical_alignment="center")
    top.title("A k-anonymous table", anchor=False)
    release = _release()
    if release is None:
        return
    with top:
        column = _pick_column(release)
        _download(release)
    st.caption(_untreated(release))
    play(state.remember(_scene, release, column, state.theme()), "anonymise")
    st.caption(NOT_HIDDEN)


def _release() -> Release | None:
    """The table for the visitor's choices. Without one, says what is missing."""
    if not draft().treated:
        st.info(
            "In the sidebar, choose the columns that could tell who someone is, such as age and postcode."
        )
        return None
    if waiting := draft().waiting_for_files():
        st.info(f"In the sidebar, upload a hierarchy for {escape(listing(waiting))}.")
        return None
    frame = draft().records.frame
    hierarchies = draft().hierarchies()
    k = draft().k

    def work(job: jobs.Job[Release]) -> Release:
        try:
            release = release_within(frame, hierarchies, k, seed=0, budget=job.budget(None))
            release.summary()  # Works out the yardsticks here, behind the progress bar.
        except Stopped:
            raise LimitError("Stopped before the table was ready.") from None
        return release

    key = (_SLOT, draft().uploads, k, *hierarchies.items())
    try:
        return jobs.run(key, work, _SLOT)
    except LimitError as error:
        warn(str(error), key, _SLOT)
    except RGatherError as error:
        st.error(escape(str(error)))
    return None


def _untreated(release: Release) -> str:
    if not release.untreated:
        return "Every column is treated."
    names = ", ".join(shortened(name, 40) for name in release.untreated)
    return f":material/warning: **Not treated, and published as they are:** {escape(names)}."


def _pick_column(release: Release) -> str:
    """The column to draw: at first the one that was chosen last."""
    treated = list(release.losses)
    column = draft().shown
    if column not in treated:
        column = treated[-1]
    picked = renewed("anonymise-shown", column, partial(setattr, draft(), "shown"), treated)
    st.selectbox("Column to draw", label_visibility="collapsed", width=200, **picked)
    return column


def _download(release: Release) -> None:
    content = partial(records_csv, release.records, draft().records.delimiter)
    st.download_button(
        "Download the table", content, "rgather-anonymous.csv", "text/csv", on_click="ignore", type="primary"
    )


def _scene(release: Release, column: str, theme: Theme) -> Scene:
    scene = climbs_scene(release.climbs(column), theme)
    (step,) = scene.steps
    sentence = f"{shortened(column, 40)}: {step.sentence}"
    step = replace(step, sentence=sentence, facts=_facts(release), tables=[*step.tables, _preview(release)])
    return replace(scene, steps=[step])


def _facts(release: Release) -> list[Fact]:
    least = "the least possible"
    if release.lower_bound < release.loss:
        least = f"at least {release.lower_bound:.1%} must go"
    usual = f"one level a column, up to {SUPPRESSED_SHARE:.0%} of rows dropped"
    return [
        Fact("Smallest group", f"{release.group_sizes[0]:,}", f"checked against k = {release.k:,}", "yes"),
        Fact("Detail lost, in all", f"{release.loss:.1%}", least),
        Fact("By the usual method", f"{release.one_level_loss:.1%}", usual),
    ]


def _preview(release: Release) -> TextTable:
    first = release.records.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    headings = [shortened(heading, 30) for heading in first.columns]
    rows = [[shortened(cell, 30) for cell in row] for row in first.itertuples(index=False)]
    return TextTable("The first rows, as published", headings, rows, folded=True)


if __name__ == "__main__":
    run_app()
