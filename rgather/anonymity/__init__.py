"""k-anonymous tables: publish each value, or a broader one, so that every row looks like k - 1 others."""

from rgather.anonymity.release import Release, anonymise, generalise

__all__ = ["Release", "anonymise", "generalise"]
