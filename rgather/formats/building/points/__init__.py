"""Tables of households and sites, joined to a network by their coordinates."""
