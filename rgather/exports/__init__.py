"""A plan as files for other people and programs. Its plain tables are in `rgather.formats.write`."""

from rgather.exports.phylogeny import result_itol, result_nexus

__all__ = ["result_itol", "result_nexus"]
