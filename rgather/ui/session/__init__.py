"""What belongs to one visitor: state, history and background jobs."""
