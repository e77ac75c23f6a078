def bound(app, name):
    """The widget that is now drawn under this name. Its key changes when the app changes its value."""
    return app.get_by_key(app.session_state["widget-keys"].get(name, name))
