"""The algorithms. `dispatch.solve` is the way in."""
