"""NetworkX graphs. NetworkX is never imported here: whoever has a graph has done that."""

import sys
from collections.abc import Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from rgather.formats.base.content import Content, Record
from rgather.formats.base.durations import as_duration
from rgather.formats.base.understood import Understood
from rgather.model.node_link import checked, dict_from_networkx


def is_networkx(value: object) -> bool:
    """Whether the value is a NetworkX graph of any class."""
    networkx = sys.modules.get("networkx")
    return networkx is not None and isinstance(value, networkx.Graph)


def read_networkx(graph: Any, understood: Understood) -> Content:
    """The graph, whose attributes are columns like those of a file."""
    understood.format = "NetworkX graph"
    nodes, edges, about = checked(dict_from_networkx(graph), understood.notes)
    return Content.of(list(map(_record, edges)), list(map(_record, nodes))).described(about)


def _record(attributes: Mapping[Any, Any]) -> Record:
    return {str(key): _cell(value) for key, value in attributes.items()}


def _cell(value: Any) -> Any:
    """A value as a file could hold it."""
    if type(value) in (str, int, float, bool):
        return value
    pandas = sys.modules.get("pandas")
    if pandas and (value is pandas.NA or value is pandas.NaT):
        return None
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, timedelta):
        return as_duration(value)
    if isinstance(value, np.floating):  # Widened directly, a float32 0.1 would become 0.10000000149.
        return float(str(value))
    if isinstance(value, np.ndarray):
        return value.tolist()
    return value.item() if isinstance(value, np.generic) else value
