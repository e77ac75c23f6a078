"""r-gathering on weighted trees: open facilities so that each serves at least r users and trips are short."""

from rgather.anonymity import generalise
from rgather.errors import InfeasibleError, InputError, LimitError, PlanError, RGatherError, VerificationError
from rgather.experiments import sweep
from rgather.formats import read_network, read_tree
from rgather.model.network import Network
from rgather.model.parts import Edge, Vertex
from rgather.model.result import Result
from rgather.model.tree import Tree
from rgather.plotting import plot
from rgather.samples import sample
from rgather.solvers.budget import Progress
from rgather.solvers.dispatch import solve
from rgather.solvers.evaluate import evaluate
from rgather.solvers.largest_r import largest_r

__version__ = "0.1.0"

__all__ = [
    "Edge",
    "InfeasibleError",
    "InputError",
    "LimitError",
    "Network",
    "PlanError",
    "Progress",
    "RGatherError",
    "Result",
    "Tree",
    "VerificationError",
    "Vertex",
    "evaluate",
    "generalise",
    "largest_r",
    "plot",
    "read_network",
    "read_tree",
    "sample",
    "solve",
    "sweep",
]
