"""What every reader shares: options, refusals, limits, text, and the tables that a file is read into."""
