"""The hot loops of min-sum and of tidying."""
