"""Distances on a tree in floating point."""

from rgather.solvers.min_max.fast.walker import Walker as FloatTree
from rgather.solvers.min_max.fast.walker import radius_serving

__all__ = ["FloatTree", "radius_serving"]
