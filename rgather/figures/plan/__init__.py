"""Pictures of a plan, and of the difference between plans."""
