"""Both proximity variants, exactly."""
