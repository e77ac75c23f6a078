"""Prints the tables of docs/performance.md, and redraws its plot."""

import os
import platform
from importlib.metadata import version

import click

from benchmarks import anonymity, browser, classroom, compiling, growth, networks, options, peer, real_shapes
from benchmarks.timing import warm_up

SECTIONS = {
    "peer": peer.run,
    "options": options.each_option,
    "mixes": options.mixes,
    "real": real_shapes.run,
    "real-options": real_shapes.with_options,
    "compile": compiling.run,
    "tidy": growth.tidying,
    "min-sum": growth.min_sum,
    "size": growth.size,
    "long-path": growth.long_path,
    "variants": growth.exact_variants,
    "hard": growth.hard,
    "networks": networks.run,
    "anonymity": anonymity.run,
    "app": browser.run,
    "class": classroom.run,
}


@click.command()
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
def main(sections: tuple[str, ...]) -> None:
    """Run these sections of the benchmark, or all of them."""
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "scipy", "streamlit"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}")
    warm_up()
    for section in sections or SECTIONS:
        SECTIONS[section]()


if __name__ == "__main__":
    main()
