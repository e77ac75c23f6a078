"""Readers of the formats that are made for graphs, maps and phylogenies."""
