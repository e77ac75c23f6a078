"""Pictures of the binary search and of the rounding."""
