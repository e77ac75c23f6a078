"""Maps: coordinate systems, the files of a GIS, and the graph that their lines draw."""
