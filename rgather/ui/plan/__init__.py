"""The current plan, and the questions that a visitor can put to it."""
