"""Plans on networks with cycles: the tree solvers on spanning trees that are fitted to the plan."""
