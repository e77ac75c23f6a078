"""The trees of a NEXUS file, as BEAST, MrBayes, PAUP* and FigTree write it."""

import re
from itertools import islice

from rgather.errors import InputError
from rgather.formats.base.content import Content
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.understood import Understood
from rgather.formats.graphs.newick import choose_tree, parse_tree, statement_ends, tokens
from rgather.model.parts import MAX_VERTICES

START = re.compile(r"\s*(?:#nexus|begin\s+\w+\s*;\s+(?:tree|translate|dimensions)\b)", re.IGNORECASE)

_SKIP = r"(?:\s|#nexus|\[(?:[^\[\]]|\[[^\[\]]*+\])*+\])*+"
_NAME = r"""'(?:[^']|'')*+'|"[^"]*+"|[^\s,;=\[]++"""
_TREE = re.compile(rf"{_SKIP}[ur]?tree\b{_SKIP}\*?{_SKIP}({_NAME})?(?:[^=;\[]|\[[^\]]*+\])*+=", re.IGNORECASE)
_TRANSLATE = re.compile(rf"{_SKIP}translate\b", re.IGNORECASE)
_TAXLABELS = re.compile(rf"{_SKIP}taxlabels\b", re.IGNORECASE)
_TAXA = re.compile(rf"{_SKIP}dimensions\b[^;]*?\bntax\s*=\s*(\d{{1,9}})", re.IGNORECASE)
_MATRIX = re.compile(rf"{_SKIP}matrix\b", re.IGNORECASE)
_ROW = re.compile(rf"{_SKIP}({_NAME})[^\n;]*+", re.IGNORECASE)
_LABEL = re.compile(rf"{_SKIP}({_NAME}),?", re.IGNORECASE)
_ENTRY = re.compile(rf"{_SKIP}({_NAME}){_SKIP}({_NAME}[^,;\[]*+){_SKIP}[,;]", re.IGNORECASE)


def read_nexus(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The chosen tree, with the names that TRANSLATE, or else the order of the taxa, give its leaves."""
    trees: list[tuple[str, int, dict[str, str]]] = []
    numbers: dict[str, str] = {}
    translate: dict[str, str] = {}
    taxa = 0
    for start in (0, *statement_ends(text)):
        if found := _TREE.match(text, start):
            trees.append((_unquoted(found[1] or ""), found.end(), translate or numbers))
        elif found := _TRANSLATE.match(text, start):
            translate = _translation(text, found.end())
        elif found := _TAXLABELS.match(text, start):
            numbers = _numbering(text, found.end(), _LABEL)
            translate = {}
        elif found := _TAXA.match(text, start):
            taxa = int(found[1])
        elif not numbers and (found := _MATRIX.match(text, start)):
            rows = _numbering(text, found.end(), _ROW)
            if len(set(rows.values())) == taxa:  # Else a sequence runs over several lines.
                numbers = dict(islice(rows.items(), taxa))
    if not trees:
        raise InputError("This NEXUS file has no TREE command: it holds no tree.")
    _, start, translate = trees[choose_tree([name for name, _, _ in trees], options, understood)]
    return parse_tree(text, start, understood, translate)


def _numbering(text: str, position: int, entry: re.Pattern[str]) -> dict[str, str]:
    """Each taxon's name by its number. A taxon that is itself called by a number keeps that."""
    labels: list[str] = []
    while len(labels) < MAX_VERTICES and (label := entry.match(text, position)):
        labels.append(_unquoted(label[1]))
        position = label.end()
    taken = set(labels)
    return {str(n): name for n, name in enumerate(labels, start=1) if str(n) not in taken}


def _translation(text: str, position: int) -> dict[str, str]:
    names = {}
    while entry := _ENTRY.match(text, position):
        names[_unquoted(entry[1])] = _unquoted(entry[2].strip())
        position = entry.end()
        if entry[0].endswith(";"):
            break
    return names


def _unquoted(name: str) -> str:
    return "".join(value for _, value, _ in tokens(name, 0)) if name[:1] in "'\"" else name
