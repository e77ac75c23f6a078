def bound(app, name):
    """The widget that is now drawn under this name. `widgets.renewed` changes its key."""
    return app.get_by_key(app.session_state["renewed-keys"].get(name, name))
