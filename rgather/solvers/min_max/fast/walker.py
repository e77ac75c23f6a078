"""The former names of `float_tree`."""

from rgather.solvers.min_max.fast.float_tree import FloatTree as Walker
from rgather.solvers.min_max.fast.float_tree import radius_serving

__all__ = ["Walker", "radius_serving"]
