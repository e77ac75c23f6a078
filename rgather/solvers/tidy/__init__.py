"""Cuts the total travel of a plan without lengthening its longest trip. This is not in the paper."""
