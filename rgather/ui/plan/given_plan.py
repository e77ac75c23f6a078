"""A plan that the visitor uploads to /compare. It is checked anew under any settings, and is in no link."""

from dataclasses import dataclass

import streamlit as st

from rgather.figures.base.words import cost_words
from rgather.figures.plan.answer import cost_name
from rgather.model.result import Result
from rgather.solvers.evaluate import checked_plan, judged
from rgather.solvers.given_plan import csv_rows
from rgather.ui.kit.widgets import escape
from rgather.ui.loading.file_request import File
from rgather.ui.loading.loader import arrived, uploader_key
from rgather.ui.session.store import visitors

_UPLOADER = "plan-upload"


@dataclass
class GivenPlan:
    """The file that the visitor has uploaded, if any."""

    file: File | None = None

    def forget(self) -> None:
        self.file = None


def ask_for_plan() -> File | None:
    """Draw the uploader, or the uploaded file's name, and return that file."""
    given = visitors(GivenPlan)
    given.file = arrived(_UPLOADER) or given.file
    if given.file:
        st.markdown(f"… we took **{escape(given.file.name)}**?", width="content")
        st.button("Upload another", type="tertiary", on_click=given.forget)
    else:
        st.file_uploader("Your plan", key=uploader_key(_UPLOADER), label_visibility="collapsed", width=400)
    return given.file


def scored(file: File, best: Result) -> Result:
    """The file's plan as a result, measured against a solver's.

    Raises:
        InputError: The file holds no plan, or the plan breaks a rule of the problem.
    """
    plan = checked_plan(best.problem, csv_rows(file.data))
    return judged(best.problem, plan, best)


def verdict(own: Result, best: Result) -> str:
    """How a plan that obeys the rules stands to the optimum."""
    qualified = own.problem.qualified
    cost = f"Your plan obeys every rule. Its {cost_name(own.problem).lower()} is {cost_words(own, own.cost)}"
    if own.status == "optimal":
        return f"{cost}, which is {qualified('optimal')}."
    known = "is" if best.status == "optimal" else "is at least"
    return f"{cost}, and {qualified('the optimum')} {known} {cost_words(best, best.lower_bound)}."
