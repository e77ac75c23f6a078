"""The dynamic programmes, walked from the leaves to the root."""
