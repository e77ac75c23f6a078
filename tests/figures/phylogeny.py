import random

from rgather import Edge, Tree, Vertex


def phylogeny(leaves, seed=0):
    """A made-up dated tree, as read from Newick: named leaves with a user, and unnamed forks."""
    rng, age = random.Random(seed), 0.0
    vertices, edges = [Vertex(f"Species {i}", 1, True) for i in range(leaves)], []
    lines = [(vertex.id, 0.0) for vertex in vertices]
    while len(lines) > 1:
        age += 0.01 + rng.expovariate(len(lines))
        at, fork = rng.randrange(len(lines) - 1), f"n{len(lines)}"
        vertices.append(Vertex(fork, 0, True))
        edges += [Edge(fork, below, round(age - since, 3)) for below, since in lines[at : at + 2]]
        lines[at : at + 2] = [(fork, age)]
    return Tree(vertices, edges, lines[0][0])
