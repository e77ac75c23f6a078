"""From a visitor's file to the current graph."""
