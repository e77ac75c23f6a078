"""The hot loop of seating users on a network."""
