"""Nested JSON, in which each record holds its children: d3, anytree, treelib, NetworkX, Auspice."""

import re
from collections.abc import Iterator
from typing import Any

from rgather.formats.base.column_names import end_pairs, is_distance, named_as, squash
from rgather.formats.base.content import Content, Record
from rgather.formats.base.hierarchy import Hierarchy, unique_ids
from rgather.formats.base.refusals import Fault, ReadError
from rgather.formats.base.understood import ReadNote, Understood
from rgather.model.cells import as_text, shown
from rgather.model.node_link import field
from rgather.model.parts import MAX_MAGNITUDE

_CHILDREN = frozenset({"children", "childnodes", "kids", "branchset", "clades", "subtrees"})
_FIELDS = _CHILDREN | {"nodes", "edges", "links", "graph"}
_ONE_CHILD = re.compile(r"child|(?:left|right)(?:child|node)?")
_NAMES = ("id", "name", "label", "text", "title", "key")
WRAPPERS = ("data", "attributes", "attrs", "attr", "properties", "metadata", "node_attrs", "node", "edge")
# How many keys or records are enough to tell what a record is.
_SAMPLE = 100

# Auspice gives how far each vertex is from the root: in divergence, or else in time.
_DEPTHS = {"div": "the divergence from the root", "num_date": "the date in years"}


def read_nested(data: object, understood: Understood) -> Content | None:
    """The tree, or None if no record holds others."""
    if isinstance(data, dict) and not _child_keys(data):
        data = _tree_within(data, understood)
    tops = [_unwrapped(record) for record in _records(data)]
    keys = {key for record in tops for key in _child_keys(record)}
    # Each level may have a key of its own, such as regions and then towns.
    by_level = not keys and len(tops) == 1
    if by_level:
        keys = _only_list(tops[0])
    if not keys or _is_parent_table(tops, keys):
        return None
    tree, passed = _walk(tops, keys, by_level)
    if passed & keys:  # A later record showed that a key which was passed over holds children.
        tree, passed = _walk(tops, keys, by_level)
    if passed := passed - keys:
        understood.note(
            ReadNote.PART_LEFT_OUT,
            f"The records under {min(passed)!r} were not read as children, unlike {min(keys)!r}.",
        )
    _add_lengths_from_depths(tree, understood)
    return tree.content(unique_ids(tree.names, understood))


def _tree_within(data: Record, understood: Understood) -> object:
    """The tree that an object without children holds under one of its keys, or else the object itself."""
    holding = [key for key, value in data.items() if any(map(_child_keys, _records(value)))]
    if len(holding) != 1:
        return data
    [key] = holding
    if key in ("tree", "root", "data"):
        return data[key]
    parts = [value for value in data.values() if isinstance(value, list | dict)]
    # A lone key above an object is its name. A list beside other keys is the children of this object.
    wraps_it = isinstance(data[key], list if len(data) == 1 else dict)
    if len(parts) == 1 and wraps_it and not _name(data):
        understood.note(ReadNote.PART_CHOSEN, f"The tree was read from under {key!r}, which is no vertex.")
        return data[key]
    return data


def read_keyed(data: Record, understood: Understood) -> Content | None:
    """The tree of objects that hold nothing but names, such as {"Mill": {"Ford": ["Farm"]}}, or else None."""
    if len(data) == 1 and isinstance(inner := data.get("tree", data.get("data")), dict):
        data = inner
    tree = Hierarchy()
    waiting: list[tuple[int, Any]] = [(-1, data)]
    for parent, below in waiting:
        if isinstance(below, list) and all(isinstance(name, str) for name in below):
            below = dict.fromkeys(below)
        elif below is not None and not _holds_only_names(below):
            return None
        waiting += [(tree.add(parent, name), inner) for name, inner in (below or {}).items()]
    # An adjacency list names a vertex again under its neighbour.
    links = set(zip(tree.parents, tree.names, strict=True))
    below_another = [(parent, name) for parent, name in links if parent >= 0 and name != tree.names[parent]]
    is_adjacency_list = any((tree.parents[parent], name) in links for parent, name in below_another)
    if is_adjacency_list or not any(isinstance(value, dict) and value for value in data.values()):
        return None
    return tree.content(unique_ids(tree.names, understood))


def _holds_only_names(value: object) -> bool:
    """Whether it is an object whose keys are vertices, and not the fields of a record."""
    return isinstance(value, dict) and not is_row(value) and _FIELDS.isdisjoint(value)


def _walk(tops: list[Record], keys: set[str], by_level: bool) -> tuple[Hierarchy, set[str]]:
    """The tree, and the keys whose records were passed over. Adds to `keys` those met on the way."""
    # Below the top, a child that is only a name may be the name of another record at the top.
    by_name = {_name(record): record for record in tops} if len(tops) > 1 else {}
    listed = {as_text(child) for top in tops for child in _children(top, keys) if not isinstance(child, dict)}
    roots = [top for top in tops if not by_name or _name(top) not in listed]
    waiting: list[tuple[int, Any]] = [(-1, root) for root in reversed(roots)]
    tree = Hierarchy()
    met = set[str | None]()
    passed = set[str]()
    while waiting:
        parent, record = waiting.pop()
        if not isinstance(record, dict):
            name = as_text(record)
            if not name:
                raise ReadError(
                    f"A child of {tree.names[parent]!r} is {shown(record)}, not a record or a name."
                )
            if by_name and name in met:
                raise ReadError(f"This is not a tree: {name!r} is listed as a child twice.", kind=Fault.CYCLE)
            met.add(name)
            record = by_name.get(name, {"id": name})
        record = _unwrapped(record)
        child_keys = _child_keys(record)
        if by_level and not child_keys:
            child_keys = _only_list(record)
        keys |= child_keys
        passed |= {key for key, value in record.items() if key not in keys and any(map(_name, _held(value)))}
        place = tree.add(parent, _name(record), _attributes(record, keys))
        children = [(place, child) for child in _children(record, keys)]
        waiting += reversed(children)  # So that the first is taken first.
    if unreached := sorted(name for name in by_name if name in listed and name not in met):
        raise ReadError(
            f"This is not a tree: the children of {unreached[0]!r} lead round in a cycle.", kind=Fault.CYCLE
        )
    return tree, passed


def _records(value: object) -> list[Record]:
    return [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)]


def _is_by_name(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(child, dict) for child in value.values())


def _held(value: Any) -> list[Record]:
    """The records in a list, in an object that gives them by name, or the one record itself."""
    return [{"id": name, **child} for name, child in value.items()] if _is_by_name(value) else _records(value)


def _child_keys(record: Record) -> set[str]:
    """The keys that hold children: by their name, or because the records under them repeat the key."""
    return {
        key
        for key, value in record.items()
        if isinstance(value, list | dict) and _holds_children(record, key)
    }


def _holds_children(record: Record, key: str) -> bool:
    value = record[key]
    if squash(key) in _CHILDREN or (any(_records(value)) and _ONE_CHILD.fullmatch(squash(key))):
        return True
    if isinstance(value, list):
        return any(key in below for below in _records(value))
    repeats_by_name = _is_by_name(value) and any(_is_by_name(below.get(key)) for below in value.values())
    return repeats_by_name and bool(_name(record))


def _only_list(record: Record) -> set[str]:
    """The key of a named record's one list of records, if those have names and no ends or parents."""
    lists = {
        key: _records(value) for key, value in record.items() if isinstance(value, list) and _records(value)
    }
    below = [inner for records in lists.values() for inner in records]
    plain = all(_name(inner) and not is_row(inner) for inner in below)
    return set(lists) if len(lists) == 1 and plain and _name(record) else set()


def is_row(record: Record) -> bool:
    """Whether the record names its parent, or two ends."""
    keys = list(record)[:_SAMPLE]
    return bool(named_as("parent", keys)) or any(pair.sure for pair in end_pairs(keys))


def _is_parent_table(tops: list[Record], keys: set[str]) -> bool:
    """Whether flat records name their parents or ends, whatever lists they hold besides."""
    if len(tops) < 2 or not any(map(is_row, tops[:_SAMPLE])):
        return False
    return not any(_records(top.get(key)) for top in tops for key in keys if squash(key) in _CHILDREN)


def _children(record: Record, keys: set[str]) -> Iterator[Any]:
    for key, value in record.items():
        if key in keys and isinstance(value, list):
            yield from value
        elif key in keys and isinstance(value, dict) and value:
            yield from [value] if _ONE_CHILD.fullmatch(squash(key)) else _held(value)


def _unwrapped(record: Record) -> Record:
    """Treelib writes a record as {name: {"children": ...}}."""
    if len(record) == 1:
        [(name, inner)] = record.items()
        if isinstance(inner, dict) and name not in WRAPPERS and not _child_keys(record):
            return flat({"id": name, **inner})
    return flat(record)


def flat(record: Record) -> Record:
    """The record with its wrapped attributes brought to the top."""
    for key in WRAPPERS:
        if isinstance(inner := record.get(key), dict):
            record = inner | {name: kept for name, kept in record.items() if name != key}
    return record


def _name(record: Record) -> str:
    record = flat(record)
    return next(filter(None, (as_text(field(record, key)) for key in _NAMES)), "")


def _attributes(record: Record, keys: set[str]) -> Record:
    name = _name(record)
    about = {key: value for key, value in record.items() if not isinstance(value, list | dict)}
    about = {key: value for key, value in about.items() if key not in keys and key.lower() != "id"}
    for key, inner in record.items():
        if isinstance(inner, dict) and key not in keys and key not in WRAPPERS and not _name(inner):
            about |= {f"{key} {part}": inner[part] for part in inner if is_distance(part)}
    if isinstance(date := record.get("num_date"), dict):
        about["num_date"] = date.get("value")
    for key in [key for key in about if key.lower() in _NAMES]:
        text = as_text(about.pop(key))
        if text and text != name:
            about.setdefault("label", text)
    return about


def _add_lengths_from_depths(tree: Hierarchy, understood: Understood) -> None:
    for key, meaning in _DEPTHS.items():
        depths: list[Any] = [about.get(key) for about in tree.attributes]
        if not all(type(depth) in (int, float) and abs(depth) < MAX_MAGNITUDE for depth in depths):
            continue
        understood.note(ReadNote.LENGTHS_DERIVED, f"The lengths are the differences in {key!r}, {meaning}.")
        for child, parent in enumerate(tree.parents):
            if parent >= 0:
                tree.attributes[child] = {"length": depths[child] - depths[parent], **tree.attributes[child]}
        return
