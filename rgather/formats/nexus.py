"""The trees of a NEXUS file, as BEAST, MrBayes, PAUP* and FigTree write it."""

import re

from rgather.errors import InputError
from rgather.formats.newick import choose_tree, parse_tree, statement_ends, tokens
from rgather.formats.reading import ReadOptions, Understood
from rgather.formats.table import Network

_SKIP = r"(?:\s|#nexus|\[(?:[^\[\]]|\[[^\[\]]*+\])*+\])*+"
_NAME = r"""'(?:[^']|'')*+'|"[^"]*+"|[^\s,;=\[]++"""
_TREE = re.compile(rf"{_SKIP}[ur]?tree\b{_SKIP}\*?{_SKIP}({_NAME})?(?:[^=;\[]|\[[^\]]*+\])*+=", re.IGNORECASE)
_TRANSLATE = re.compile(rf"{_SKIP}translate\b", re.IGNORECASE)
_ENTRY = re.compile(rf"{_SKIP}({_NAME}){_SKIP}({_NAME}[^,;\[]*+){_SKIP}[,;]", re.IGNORECASE)


def read_nexus(text: str, options: ReadOptions, understood: Understood) -> Network:
    """The chosen tree, with the names that the TRANSLATE command before it gives its leaves."""
    trees: list[tuple[str, int, dict[str, str]]] = []
    translate: dict[str, str] = {}
    for start in (0, *statement_ends(text)):
        if found := _TREE.match(text, start):
            trees.append((_unquoted(found[1] or ""), found.end(), translate))
        elif found := _TRANSLATE.match(text, start):
            translate = _translation(text, found.end())
    if not trees:
        raise InputError("This NEXUS file has no TREE command: it holds no tree.")
    _, start, translate = trees[choose_tree([name for name, _, _ in trees], options, understood)]
    return parse_tree(text, start, understood, translate)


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
