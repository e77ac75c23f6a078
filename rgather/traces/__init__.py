"""Runs a solver again and records it for display. An ordinary run never comes here."""
