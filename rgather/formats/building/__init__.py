"""From a file's tables to a tree: lengths, users, sites and repairs."""
