"""The problem in words, what each symbol on screen means, and which paper "the paper" is."""

from rgather.model.variants import VARIANTS

PAPER = "Soh Kumabe and Takanori Maehara, “PTAS and Exact Algorithms for r-Gathering Problems on Tree”"

SYMBOLS = {
    "r": "the fewest users that an open facility may serve",
    "k": "the fewest people who may share a published label",
    "n": "the size of the input: its users, or its users and facilities",
    "PTAS": "a method that comes within 1 + ε of the optimum, in polynomial time for each fixed ε",
    "OPT": "the longest trip of the best plan",
    "ε": "how far above the optimum a plan may be (0.1 is 10%)",
    "δ": "the share by which a YES may overshoot b, set to ε/2",
    "B": "the longest trip of the first plan",
    "b": "the limit on trips that a probe asks about",
    "t": "the length of a grid step",
    "K": "the longest trip allowed, in grid steps",
    "P": "free users, by distance",
    "Q": "owed places, by distance",
}


def glossary(symbols: str, r: int) -> list[tuple[str, str]]:
    """Each of these symbols, which spaces part, with its meaning. "r=" shows r's value too."""
    entries = []
    for symbol in symbols.split():
        if symbol == "r=":
            entries.append((f"r = {r:,}", SYMBOLS["r"]))
        else:
            entries.append((symbol, SYMBOLS[symbol]))
    return entries


def problem_words(r: int, variant: str, stress: str = "", *, kind: str = "tree") -> str:
    """The question that is asked. `stress` is markup to put around r's value. `kind` may be "network"."""
    return (
        f"Users live on a {kind} and travel to facilities, but a facility may open only if at least "
        f"{stress}r = {r:,}{stress} of them come. Which should open, {VARIANTS[variant].goal}"
    )
