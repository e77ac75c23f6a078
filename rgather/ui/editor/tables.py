"""The tree as two editable tables. A change takes effect as soon as the tables describe a tree."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from rgather.errors import RGatherError
from rgather.model.edit_rows import Row, edge_rows, from_rows, vertex_rows
from rgather.model.edits import new_vertex
from rgather.model.tree import Tree
from rgather.ui.editor.editing import commit
from rgather.ui.kit.binding import bound
from rgather.ui.kit.widgets import escape
from rgather.ui.session import state
from rgather.ui.session.store import visitors

_TYPES = {
    "vertices": {"was": "string", "id": "string", "label": "string", "facility": "boolean"}
    | dict.fromkeys(("users", "open_cost", "capacity", "x", "y"), "float64"),
    "edges": {"from": "string", "to": "string", "length": "float64"},
}


@dataclass
class _Draft:
    """The grids report all changes since they were given `rows`, which began as those of `origin`.

    Giving them new rows takes a new key, which loses the scroll position, so it is done only when needed.
    """

    origin: Tree
    rows: dict[str, list[Row]]
    typed: dict[str, list[Row]]
    serial: int
    current: Tree | None
    refusal: str = ""

    def key(self, table: str) -> str:
        return f"table-{table}-{self.serial}"


@dataclass
class _Tables:
    is_open: bool = False
    draft: _Draft | None = None

    def fold(self, is_open: bool) -> None:
        self.is_open = is_open


def edit_tables() -> None:
    """Draw both tables, in a fold that stays as it was left."""
    tables = visitors(_Tables)
    fold = bound("tables", tables.is_open, tables.fold)
    with st.expander("Edit as tables", icon=":material/table:", **fold):
        if tables.is_open:
            _tables()


def _tables() -> None:
    draft = _draft()
    tree = state.tree()
    _status(draft)
    text, number = st.column_config.TextColumn, st.column_config.NumberColumn
    located = any(vertex.x is not None for vertex in tree.vertices)
    vertices = {
        "id": text("Id"),
        "label": text("Label"),
        "users": number("Users", format="plain", default=1),
        "facility": st.column_config.CheckboxColumn("Candidate", default=new_vertex("").facility),
        "open_cost": number("Opening cost", format="plain", default=0),
        "capacity": number("Capacity", format="plain", help="The most users it may serve. Empty: no limit."),
        **{axis: number(axis, format="plain") for axis in ("x", "y") if located},
    }
    # With a default length, a new edge would be applied, and the grid redrawn, before its length is typed.
    edges = {"from": text("From"), "to": text("To"), "length": number("Length", format="plain")}
    left, right = st.columns([5, 3])
    with left:
        _grid(draft, "vertices", vertices)
    with right:
        _grid(draft, "edges", edges)


def _status(draft: _Draft) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="table-status"):
        if draft.refusal:
            st.warning(f"Not applied yet. {escape(draft.refusal)}")
            st.button("Discard these changes", on_click=_discard, args=(draft,))
        else:
            st.caption(
                "To add a vertex, add an edge to a new id in the last row. "
                "To delete one, tick its row's left margin and press Delete."
            )


def _grid(draft: _Draft, table: str, columns: dict[str, Any]) -> None:
    import pandas as pd

    st.markdown(f"**{table.capitalize()}**")
    st.data_editor(
        pd.DataFrame(draft.rows[table], columns=list(_TYPES[table])).astype(_TYPES[table]),
        column_config=columns,
        column_order=list(columns),
        disabled=["was"],
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        alt=f"The {table} of the tree",
        key=draft.key(table),
        on_change=_apply,
        args=(draft, table),
    )


def _draft() -> _Draft:
    tree = state.tree()
    draft = visitors(_Tables).draft
    serial = draft.serial + 1 if draft else 0
    mounted = draft is not None and draft.key("edges") in st.session_state
    if draft is None or draft.current is not tree or not (mounted or draft.refusal):
        rows = {"vertices": vertex_rows(tree), "edges": edge_rows(tree)}
        draft = visitors(_Tables).draft = _Draft(tree, rows, dict(rows), serial, tree)
    elif not mounted:
        # Streamlit forgets a grid that was out of sight, and what was typed into it is still wanted.
        draft.rows = dict(draft.typed)
        draft.serial = serial
    return draft


def _apply(draft: _Draft, table: str) -> None:
    if draft.current is not state.tree() or draft.key(table) not in st.session_state:
        return
    draft.typed[table] = changed_rows(draft.rows[table], st.session_state[draft.key(table)])
    try:
        tree = from_rows(draft.origin, draft.typed["vertices"], draft.typed["edges"])
    except RGatherError as error:
        draft.refusal = str(error)
        return
    commit(state.tree() if tree == state.tree() else tree)
    draft.refusal = ""
    draft.current = state.tree() if tree.index == draft.origin.index else None


def _discard(draft: _Draft) -> None:
    draft.current = None


def changed_rows(rows: list[Row], changes: dict[str, Any]) -> list[Row]:
    """The rows after the changes that `st.data_editor` reports."""
    cells = changes["edited_rows"]
    deleted = set(changes["deleted_rows"])
    kept = [{**row, **cells.get(i, {})} for i, row in enumerate(rows) if i not in deleted]
    return [*kept, *changes["added_rows"]]
