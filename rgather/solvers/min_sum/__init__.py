"""Min-sum with opening costs, exactly."""
