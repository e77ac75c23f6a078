"""Why a loop breaks the table, and how the solver fits a spanning tree to a plan."""

from random import Random

from rgather.figures.base.scene import Fact, Frame, Scene, Step
from rgather.figures.base.words import count, number
from rgather.figures.drawing.annotated import Marks, groups_of, split_notes, tree_table
from rgather.figures.plan.answer import cluster_table
from rgather.lessons.course.networks.picture import left_out_of, spanning_figure
from rgather.lessons.model import Case, Unsuited
from rgather.model.network import Network
from rgather.model.parts import Edge
from rgather.model.problem import Problem
from rgather.model.result import Result
from rgather.model.rooted import rooted_form
from rgather.solvers.network.fitting import fitted_tree
from rgather.solvers.network.instance import NetworkInstance
from rgather.solvers.network.seating import seat

_MOST_VERTICES = 400
_HEIGHT = 380


def loop_scene(case: Case) -> Scene:
    """A subtree of the minimum spanning tree, and the other roads that lead out of it."""
    network = _network_of(case)
    tree = rooted_form(case.tree)
    cut = left_out_of(network, case.tree)

    def ways_out(v: int) -> list[Edge]:
        """The roads that leave v's subtree without passing v."""
        inside = tree.subtree(v)
        leaving = []
        for edge in cut:
            ends = tree.numbers([edge.source, edge.target])
            ends_inside = [end for end in ends if end in inside]
            if len(ends_inside) == 1 and v not in ends:
                leaving.append(edge)
        return leaving

    leaky = [v for v in range(len(tree)) if ways_out(v)]
    if not leaky:
        raise Unsuited("No loop of this network leads around a subtree's top. Try the lesson's town.")
    # A third of the town is easy to take in.
    v = min(leaky, key=lambda v: abs(3 * tree.size[v] - len(tree)))
    top = tree.ids[v]
    others = ways_out(v)
    marks = Marks(
        ringed=[top], ring_means="The top", lit=[(top, tree.ids[below]) for below in tree.subtree(v)]
    )
    name = case.name(top)
    sentence = (
        f"In the tree, everyone who enters or leaves the yellow part passes {name}. But the town has "
        f"{count(len(others), 'road')} around {name}, and a distance from {name} says nothing about a trip "
        "that goes that way."
    )
    facts = [Fact("Ways around the top", f"{len(others):,}", "A tree has none")]
    step = Step([Frame("loop", _HEIGHT)], sentence, facts=facts, tables=[tree_table(case.tree, marks)])
    return Scene("loop", {"loop": spanning_figure(network, case.tree, marks, case.theme, others)}, [step])


def fitting_scene(case: Case) -> Scene:
    """The best plan on the minimum spanning tree, and then on the tree fitted to that plan: one round."""
    network = _network_of(case)
    instance = NetworkInstance(Problem(case.tree, case.r, network=network))
    on_shortest = case.solve()
    seated = seat(instance, instance.numbers(on_shortest.open), case.budget)
    fitted = Case(fitted_tree(instance, seated, Random(0)), case.r, budget=case.budget)
    on_fitted = fitted.solve()
    first = Fact("On the shortest tree", number(on_shortest.cost), "The longest trip, in yellow")

    sentences = [
        "First keep the shortest roads that close no loop, and solve that tree. Its best plan has a trip of "
        f"{number(on_shortest.cost)}, since it may not use the dashed roads.",
        "Now keep the roads by which everyone really gets to those facilities, link them up, and solve that "
        f"tree. It gives {number(on_fitted.cost)}. The solver repeats this, and keeps the best plan.",
    ]
    facts = [
        [first],
        [first._replace(note=""), Fact("On the fitted tree", number(on_fitted.cost), first.note)],
    ]
    figures = {}
    steps = []
    for place, result in enumerate((on_shortest, on_fitted)):
        name = f"tree-{place}"
        figures[name] = spanning_figure(network, result.problem.tree, _plan_marks(result), case.theme)
        table = cluster_table(result.problem, result.solution)
        steps.append(Step([Frame(name, _HEIGHT)], sentences[place], facts=facts[place], tables=[table]))
    return Scene("fitting", figures, steps)


def _plan_marks(result: Result) -> Marks:
    plan = result.solution
    longest = plan.longest_trip
    notes = split_notes(result.problem.tree, plan)
    return Marks(groups=groups_of(plan), notes=notes, lit=[(longest.vertex, longest.facility)])


def _network_of(case: Case) -> Network:
    if case.network is None:
        raise Unsuited("Your tree has no loop. Add a road that closes one, or try the lesson's town.")
    if len(case.network.vertices) > _MOST_VERTICES:
        raise Unsuited("This network is too large to follow road by road. Try the lesson's town.")
    return case.network
