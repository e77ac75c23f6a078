"""The trees of a NEXUS file, as BEAST, MrBayes, PAUP*, Mesquite and FigTree write it."""

import re
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from rgather.formats.base.content import Content
from rgather.formats.base.options import ReadOptions
from rgather.formats.base.patterns import run_of
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.base.understood import Understood
from rgather.formats.graphs.newick import choose_tree, parse_tree, statement_ends, tokens
from rgather.model.parts import MAX_VERTICES

START = re.compile(r"\s*(?:#nexus|begin\s+\w+\s*;\s+(?:tree|translate|dimensions)\b)", re.IGNORECASE)

_FLAT_COMMENT = r"\[[^\[\]]*+\]"
_COMMENT = r"\[" + run_of(r"[^\[\]]++", _FLAT_COMMENT) + r"\]"
_SKIP = run_of(r"\s++", "#nexus", _COMMENT)
_NAME = "'" + run_of("[^']++", "''") + r"""'|"[^"]*+"|[^\s,;=\[]++"""
_UP_TO_EQUALS = run_of(r"[^=;\[]++", r"\[[^\]]*+\]") + "="


def _after_comments(pattern: str) -> re.Pattern[str]:
    return re.compile(_SKIP + pattern, re.IGNORECASE)


_BEGIN = _after_comments(rf"begin\b{_SKIP}(\w+)")
_TITLE = _after_comments(rf"title\b{_SKIP}({_NAME})")
_LINK = _after_comments(rf"link\b[^;]*?\btaxa{_SKIP}={_SKIP}({_NAME})")
_TREE = _after_comments(rf"[ur]?tree\b{_SKIP}\*?{_SKIP}({_NAME})?{_UP_TO_EQUALS}")
_TRANSLATE = _after_comments(r"translate\b")
_TAXLABELS = _after_comments(r"taxlabels\b")
_DIMENSIONS = _after_comments(r"dimensions\b[^;]*?\bntax\s*=\s*(\d{1,9})")
_MATRIX = _after_comments(r"matrix\b")
_MATRIX_ROW = _after_comments(rf"({_NAME})[^\n;]*+")
_LABEL = _after_comments(rf"({_NAME}),?")
_TRANSLATION = _after_comments(rf"({_NAME}){_SKIP}({_NAME}[^,;\[]*+){_SKIP}[,;]")

# A leaf's name, by what stands for it in a tree.
Names = dict[str, str]


class _TreeCommand(NamedTuple):
    name: str
    start: int
    leaf_names: Names


@dataclass
class _Commands:
    """Reads a file's commands in order, and keeps what the trees after them depend on."""

    text: str
    trees: list[_TreeCommand] = field(default_factory=list)
    translation: Names = field(default_factory=dict)
    # The taxa in force by their numbers, and those of each block of taxa by its title.
    taxa: Names = field(default_factory=dict)
    titled_taxa: dict[str, Names] = field(default_factory=dict)
    block_title: str = ""
    count_of_taxa: int = 0

    def read(self, start: int) -> None:
        text = self.text
        if found := _TREE.match(text, start):
            self.trees.append(
                _TreeCommand(_unquoted(found[1] or ""), found.end(), self.translation or self.taxa)
            )
        elif _BEGIN.match(text, start):
            self.block_title = ""
        elif found := _TITLE.match(text, start):
            self.block_title = _title(found[1])
        elif found := _LINK.match(text, start):
            self.taxa = self.titled_taxa.get(_title(found[1]), self.taxa)
            self.translation = {}
        elif found := _TRANSLATE.match(text, start):
            self.translation = _translation(text, found.end())
        elif found := _TAXLABELS.match(text, start):
            self.taxa = self.titled_taxa[self.block_title] = _numbering(text, found.end(), _LABEL)
            self.translation = {}
        elif found := _DIMENSIONS.match(text, start):
            self.count_of_taxa = int(found[1])
        elif not self.taxa and (found := _MATRIX.match(text, start)):
            rows = _numbering(text, found.end(), _MATRIX_ROW)
            if len(set(rows.values())) == self.count_of_taxa:  # Else a sequence runs over several lines.
                self.taxa = dict(islice(rows.items(), self.count_of_taxa))


def read_nexus(text: str, options: ReadOptions, understood: Understood) -> Content:
    """The chosen tree, with the names that TRANSLATE, or else the order of the taxa, give its leaves."""
    commands = _Commands(text)
    for start in (0, *statement_ends(text)):
        commands.read(start)
    if not commands.trees:
        raise ReadError("This NEXUS file has no TREE command: it holds no tree.", kind=Fault.NO_TREE)
    tree = commands.trees[choose_tree([each.name for each in commands.trees], options, understood)]
    return parse_tree(text, tree.start, understood, tree.leaf_names)


def _numbering(text: str, position: int, entry: re.Pattern[str]) -> Names:
    """Each taxon's name by its number. A taxon that is itself called by a number keeps that."""
    labels: list[str] = []
    while len(labels) < MAX_VERTICES and (label := entry.match(text, position)):
        labels.append(_unquoted(label[1]))
        position = label.end()
    taken = set(labels)
    return {str(number): name for number, name in enumerate(labels, start=1) if str(number) not in taken}


def _translation(text: str, position: int) -> Names:
    names = {}
    while entry := _TRANSLATION.match(text, position):
        names[_unquoted(entry[1])] = _unquoted(entry[2].strip())
        position = entry.end()
        if entry[0].endswith(";"):
            break
    return names


def _title(name: str) -> str:
    """In NEXUS, neither letter case nor an underscore for a space makes another word."""
    return _unquoted(name).replace("_", " ").lower()


def _unquoted(name: str) -> str:
    return "".join(value for _, value, _ in tokens(name, 0)) if name[:1] in "'\"" else name
