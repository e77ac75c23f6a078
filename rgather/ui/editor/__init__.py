"""The controls of /tree."""
