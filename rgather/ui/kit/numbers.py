"""Numbers that a visitor types, read as they are in a pasted tree.

A browser's own number field drops whatever it does not expect, so that 2,5 becomes 25. Ours take text.
"""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st

from rgather.errors import InputError
from rgather.formats.base.decimals import readings_of
from rgather.model.cells import as_number, as_text, shown
from rgather.ui.kit.binding import renewed
from rgather.ui.kit.widgets import escape


def as_typed(number: float | None) -> str:
    """A number as a field shows it, with all of its digits."""
    return as_text(number) or ""


def respelled(text: str, place: str, whole: bool = False) -> str:
    """The number as Python writes it, so that 2,5 gives 2.5. Any other text stays as it is.

    Raises:
        InputError: A comma may mark decimals or thousands. `place` is the subject of the message.
    """
    readings = readings_of(text)
    is_doubtful = len(set(readings.values())) > 1
    if is_doubtful and "," in text and not whole:
        raise InputError(
            f"{place} has {shown(text)}, where the comma may mark decimals or thousands. "
            f"Type {readings[',']} or {readings['.']}."
        )
    plain = readings.get(".") or readings.get(",") or text
    if whole and not as_number(plain).is_integer():
        return text
    return plain


def typed_amount(text: str, place: str, most: float = math.inf) -> float:
    """A number from 0 to `most`.

    Raises:
        InputError: The text is something else. `place` is the subject of the message.
    """
    number = as_number(respelled(text, place))
    if not (math.isfinite(number) and 0 <= number <= most):
        allowed = "0 or more" if most == math.inf else f"from 0 to {most:g}"
        raise InputError(f"{place} has {shown(text)}, but must be a number, {allowed}.")
    return number


def amount_input(
    label: str, name: str, value: float, store: Callable[[float], object], most: float, **look: Any
) -> None:
    """A field for a number that may have decimals. Anything else gets a message, and the value stays."""

    def typed(text: str) -> None:
        try:
            store(typed_amount(text, f"“{label}”", most))
        except InputError as error:
            st.toast(escape(str(error)), duration="long")

    st.text_input(label, **look, **renewed(name, as_typed(value), typed))
