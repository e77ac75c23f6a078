def bound(app, name):
    """The widget that `widgets.bound` now draws under this name."""
    return app.get_by_key(app.session_state["bound-keys"][name])
