"""`rgather info`."""

import json
from typing import Any

import click

from rgather.cli.reading import read_input, reading_options
from rgather.cli.terminal import print_out


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.argument("file")
@reading_options()
def info(file: str, as_json: bool, **reading: Any) -> int:
    """Say what the tree in FILE holds, and how it was read."""
    tree = read_input(file, reading).graph
    facts = {
        "vertices": len(tree.vertices),
        "edges": len(tree.edges),
        "total_length": tree.total_length,
        "users": tree.users,
        "facilities": len(tree.facilities),
    }
    if as_json:
        print_out(json.dumps({**facts, "notes": tree.notes}, indent=2))
    else:
        print_out("\n".join(f"{name.replace('_', ' '):<13}{value:.10g}" for name, value in facts.items()))
    return 0
