"""Nested JSON, in which each record holds its children: d3, anytree, treelib, NetworkX, Auspice."""

from collections.abc import Iterator, Mapping
from typing import Any

from rgather.errors import InputError
from rgather.formats.hierarchy import Hierarchy, unique_ids
from rgather.formats.names import pairs, squash, tiers
from rgather.formats.table import Network
from rgather.model.cells import as_text, shown
from rgather.model.node_link import field

_CHILDREN = frozenset({"children", "childnodes", "kids", "branchset", "clades", "subtrees"})
_NAMES = ("id", "name", "label", "text", "title", "key")
WRAPPERS = ("data", "attributes", "attrs", "attr", "properties", "metadata", "node_attrs", "node", "edge")

Record = Mapping[str, Any]


def read_nested(data: object, notes: list[str]) -> Network | None:
    """The tree, or None if no record holds others."""
    if isinstance(data, dict) and not _child_keys(data):
        inner = [value for value in data.values() if any(map(_child_keys, _records(value)))]
        wrapped = [value for key, value in data.items() if key in ("tree", "root", "data")]
        data = inner[0] if len(inner) == 1 and inner[0] in wrapped else data
    tops = [_unwrapped(record) for record in _records(data)]
    keys = {key for record in tops for key in _child_keys(record)}
    # Each level may have a key of its own, such as regions and then towns.
    by_level = not keys and len(tops) == 1
    keys = _only_list(tops[0]) if by_level else keys
    if not keys or _is_parent_table(tops, keys):
        return None
    # Below the top, a child that is only a name may be the name of another record at the top.
    by_name = {_name(record): record for record in tops} if len(tops) > 1 else {}
    listed = {as_text(child) for top in tops for child in _children(top, keys) if not isinstance(child, dict)}
    waiting: list[tuple[int, Any]] = [(-1, top) for top in tops if not by_name or _name(top) not in listed][
        ::-1
    ]
    tree, met, passed = Hierarchy(), set[str | None](), set[str]()
    while waiting:
        parent, record = waiting.pop()
        if not isinstance(record, dict):
            if not (name := as_text(record)):
                raise InputError(
                    f"A child of {tree.names[parent]!r} is {shown(record)}, not a record or a name."
                )
            if by_name and name in met:
                raise InputError(f"This is not a tree: {name!r} is listed as a child twice.")
            met.add(name)
            record = by_name.get(name, {"id": name})
        record = _unwrapped(record)
        keys |= _child_keys(record) or (_only_list(record) if by_level else set())
        passed |= {key for key, value in record.items() if key not in keys and _are_named(value)}
        place = tree.add(parent, _name(record), _attributes(record, keys))
        waiting += [(place, child) for child in _children(record, keys)][::-1]
    if unreached := sorted(name for name in by_name if name in listed and name not in met):
        raise InputError(f"This is not a tree: the children of {unreached[0]!r} lead round in a cycle.")
    if passed := passed - keys:
        notes.append(f"The records under {min(passed)!r} were not read as children, unlike {min(keys)!r}.")
    _lengths_from_divergence(tree, notes)
    return tree.network(unique_ids(tree.names, notes))


def _records(value: object) -> list[Record]:
    return [item for item in (value if isinstance(value, list) else [value]) if isinstance(item, dict)]


def _are_named(value: object) -> bool:
    return isinstance(value, list) and any(map(_name, _records(value)))


def _child_keys(record: Record) -> set[str]:
    """The keys that hold children: by their name, or because the records under them repeat the key."""
    return {
        key
        for key, value in record.items()
        if (isinstance(value, list | dict) and squash(key) in _CHILDREN)
        or (isinstance(value, dict) and key in ("left", "right"))
        or (isinstance(value, list) and any(key in below for below in _records(value)))
    }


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
    keys = list(record)[:100]
    return bool(tiers("parent", keys)) or any(pair.sure for pair in pairs(keys))


def _is_parent_table(tops: list[Record], keys: set[str]) -> bool:
    """Whether flat records name their parents or ends, whatever lists they hold besides."""
    if len(tops) < 2 or not any(map(is_row, tops[:100])):
        return False
    return not any(_records(top.get(key)) for top in tops for key in keys if squash(key) in _CHILDREN)


def _children(record: Record, keys: set[str]) -> Iterator[Any]:
    for key, value in record.items():
        if key in keys and isinstance(value, list):
            yield from value
        elif key in keys and isinstance(value, dict):
            by_name = key not in ("left", "right") and all(
                isinstance(child, dict) for child in value.values()
            )
            yield from ({"id": name, **child} for name, child in value.items()) if by_name else [value]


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
    for key in [key for key in about if key.lower() in _NAMES]:
        if (text := as_text(about.pop(key))) and text != name:
            about.setdefault("label", text)
    return about


def _lengths_from_divergence(tree: Hierarchy, notes: list[str]) -> None:
    """Auspice gives each vertex's distance from the root."""
    depths: list[Any] = [about.get("div") for about in tree.attributes]
    if all(type(depth) in (int, float) and abs(depth) < 1e100 for depth in depths):
        notes.append("The lengths are the differences in 'div', the divergence from the root.")
        for place, parent in enumerate(tree.parents):
            if parent >= 0:
                tree.attributes[place] = {"length": depths[place] - depths[parent], **tree.attributes[place]}
