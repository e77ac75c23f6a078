"""The course's questions, games and background work."""
