"""Min-max (section 2). Read `ptas`, `rounding` and `recurrence`; `fast` gives the same answers sooner."""
