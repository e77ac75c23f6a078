"""The dynamic programmes, walked from the leaves to the root."""

from rgather.figures.table.states import table_scene

__all__ = ["table_scene"]
