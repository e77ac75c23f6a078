"""From a file to a tree."""

import json
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from rgather.errors import InputError
from rgather.formats.newick import read_newick
from rgather.formats.reading import Reading, ReadOptions, Understood
from rgather.tree import Tree


def read_bytes(
    data: bytes, name: str, options: ReadOptions = ReadOptions(), vertex_data: bytes | None = None
) -> Reading:
    """Read a file's content."""
    understood = Understood()
    try:
        text = data.decode("utf-8-sig")
        if text.lstrip().startswith("{"):
            tree = Tree.from_dict(json.loads(text))
        else:
            network = read_newick(text, options, understood)
            tree = Tree.from_dict({"nodes": network.vertices.rows, "edges": network.edges.rows})
    except (ValueError, KeyError) as error:
        raise InputError(f"{name}: {error}") from None
    return Reading(
        replace(tree, name=tree.name or Path(name).stem, notes=tuple(understood.notes)), understood
    )


def read_tree(path: str | PathLike[str], **options: Any) -> Tree:
    """Read a tree from a file."""
    return read_bytes(Path(path).read_bytes(), Path(path).name, ReadOptions(**options)).tree
