"""What surrounds every page: the router, the sidebar and the small print."""
