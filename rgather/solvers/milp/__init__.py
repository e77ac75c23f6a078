"""Every variant as an integer program."""
