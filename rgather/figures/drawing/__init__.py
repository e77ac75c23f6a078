"""How a tree is laid out and drawn."""
