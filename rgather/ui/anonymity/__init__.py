"""The table that a visitor wants to publish, and the choices about it."""
