"""The tree as two editable tables. A change takes effect as soon as the tables describe a tree.

Until then it is held back, and stays in the tables whatever else happens to the tree.
"""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from rgather.errors import RGatherError
from rgather.model import edits
from rgather.model.edit_rows import Row, RowChanges, edge_rows, from_rows, vertex_rows
from rgather.model.network import Network
from rgather.model.tree import Tree
from rgather.ui.editor.editing import commit
from rgather.ui.editor.orders import WHOLE_NUMBERS
from rgather.ui.kit.binding import bound
from rgather.ui.kit.numbers import as_typed, respelled
from rgather.ui.kit.widgets import escape
from rgather.ui.session import state
from rgather.ui.session.store import state_at_hand, visitors

# The rows of "vertices" and of "edges".
Tables = dict[str, list[Row]]
# These columns hold text, since the grid's own number cells would turn 4,5 into 45 and drop a word.
_NUMBERS = ("users", "open_cost", "capacity", "x", "y", "length")


@dataclass
class Draft:
    """What the grids hold. They report all changes since they were `given` their rows.

    Giving them new rows takes a new key, which loses the scroll position, so it is done only when needed.
    """

    # The tree that the rows were made from, and the one that they last described.
    origin: Tree | Network
    current: Tree | Network
    given: Tables
    typed: Tables
    # The rows as they were when they last described a tree.
    applied: Tables
    serial: int
    refusal: str = ""
    needs_new_rows: bool = False

    def key(self, table: str) -> str:
        return f"table-{table}-{self.serial}"

    @property
    def is_held_back(self) -> bool:
        return self.typed != self.applied

    def report(self, table: str, changes: dict[str, Any]) -> None:
        """Take what `st.data_editor` reports, and apply it if the tree has not changed meanwhile."""
        cells = changes["edited_rows"]
        deleted = set(changes["deleted_rows"])
        rows = enumerate(self.given[table])
        kept = [{**row, **cells.get(place, {})} for place, row in rows if place not in deleted]
        self.typed[table] = [*kept, *changes["added_rows"]]
        if self.current is state.graph():
            self.apply()

    @state_at_hand()
    def apply(self) -> None:
        """Make the rows the current graph, if they describe one."""
        graph = self.described()
        if graph is None:
            return
        commit(state.graph() if graph == state.graph() else graph)
        self.current = state.graph()
        self.applied = dict(self.typed)
        self.needs_new_rows = any(map(_has_new_identities, self.typed.values()))
        self.needs_new_rows |= graph.index != self.origin.index

    def described(self) -> Tree | Network | None:
        """The tree that the rows describe. If there is none, `refusal` says why."""
        self.refusal = ""
        try:
            vertices = [_with_numbers(row, f"Vertex {row.get('id')!r}") for row in self.typed["vertices"]]
            edges = [
                _with_numbers(row, f"The edge {row.get('from')!r} – {row.get('to')!r}")
                for row in self.typed["edges"]
            ]
            return from_rows(self.origin, vertices, edges)
        except RGatherError as error:
            self.refusal = str(error)
            return None

    def discard(self) -> None:
        """Drop the changes that are held back."""
        self.typed = dict(self.applied)
        self.needs_new_rows = True


@dataclass
class TablesFold:
    """Whether the tables are in view, and what they hold."""

    is_open: bool = False
    draft: Draft | None = None

    def turn(self, is_open: bool) -> None:
        self.is_open = is_open


def edit_tables() -> None:
    """Draw both tables, in a fold that stays as it was left."""
    fold = visitors(TablesFold)
    with st.expander("Edit as tables", icon=":material/table:", **bound("tables", fold.is_open, fold.turn)):
        if not fold.is_open:
            return
        draft = fold.draft = _up_to_date(fold.draft)
        _status(draft)
        left, right = st.columns([5, 3])
        with left:
            _grid(draft, "vertices", _vertex_columns())
        with right:
            _grid(draft, "edges", _edge_columns())


def _up_to_date(old: Draft | None) -> Draft:
    """The same draft if it still fits, or else one for the current graph with the changes held back."""
    graph = state.graph()
    if old and old.current is graph and not old.needs_new_rows:
        # Streamlit forgets a grid that was out of sight.
        is_mounted = old.key("edges") in st.session_state
        if is_mounted:
            return old
    applied = {"vertices": _as_text(vertex_rows(graph)), "edges": _as_text(edge_rows(graph))}
    typed = dict(applied)
    if old and old.is_held_back:
        renamed = edits.renamed(old.current, graph)
        for table, rows in applied.items():
            changes = RowChanges.between(old.applied[table], old.typed[table])
            typed[table] = changes.following(renamed).made_to(rows)
    serial = old.serial + 1 if old else 0
    draft = Draft(origin=graph, current=graph, given=dict(typed), typed=typed, applied=applied, serial=serial)
    if draft.is_held_back:
        draft.described()
    return draft


def _as_text(rows: list[Row]) -> list[Row]:
    return [{**row, **{name: as_typed(row[name]) for name in _NUMBERS if name in row}} for row in rows]


def _with_numbers(row: Row, place: str) -> Row:
    numbers = {
        name: respelled(row[name], place, whole=name in WHOLE_NUMBERS) for name in _NUMBERS if row.get(name)
    }
    return {**row, **numbers}


def _has_new_identities(rows: list[Row]) -> bool:
    """Whether a row was added, or an edge given other ends."""
    return any(not row.get("was") or ("to" in row and row["was"] != (row["from"], row["to"])) for row in rows)


def _status(draft: Draft) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="table-status"):
        if not draft.is_held_back:
            st.caption(
                "To add a vertex, add an edge to a new id in the last row. "
                "To delete one, tick its row's left margin and press Delete."
            )
            return
        if draft.refusal:
            st.warning(f"Not applied yet. {escape(draft.refusal)}")
        else:
            st.warning("Not applied yet. These changes were typed before the tree changed.")
            st.button("Apply these changes", on_click=draft.apply)
        st.button("Discard these changes", on_click=draft.discard)


def _number_column(label: str, **more: Any) -> Any:
    return st.column_config.TextColumn(label, alignment="right", **more)


def _vertex_columns() -> dict[str, Any]:
    columns = {
        "id": st.column_config.TextColumn("Id"),
        "label": st.column_config.TextColumn("Label"),
        "users": _number_column("Users", default="1"),
        "facility": st.column_config.CheckboxColumn("Candidate", default=edits.new_vertex("").facility),
        "open_cost": _number_column("Opening cost", default="0"),
        "capacity": _number_column("Capacity", help="The most users it may serve. Empty: no limit."),
    }
    if any(vertex.x is not None for vertex in state.graph().vertices):
        columns |= {"x": _number_column("x"), "y": _number_column("y")}
    return columns


def _edge_columns() -> dict[str, Any]:
    return {
        "from": st.column_config.TextColumn("From"),
        "to": st.column_config.TextColumn("To"),
        # With a default, a new edge would be applied, and the grid redrawn, before its length is typed.
        "length": _number_column("Length"),
    }


def _grid(draft: Draft, table: str, columns: dict[str, Any]) -> None:
    import pandas as pd

    key = draft.key(table)

    def changed() -> None:
        if key in st.session_state:
            draft.report(table, st.session_state[key])

    types = {name: "boolean" if name == "facility" else "string" for name in columns}
    st.markdown(f"**{table.capitalize()}**")
    st.data_editor(
        pd.DataFrame(draft.given[table], columns=list(columns)).astype(types),
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        alt=f"The {table} of the {state.graph().kind}",
        key=key,
        on_change=changed,
    )
