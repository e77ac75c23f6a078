"""Session state, background jobs, the sidebar and the widgets that pages share."""
