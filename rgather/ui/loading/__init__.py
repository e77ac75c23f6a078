"""From a visitor's file to the current tree."""
