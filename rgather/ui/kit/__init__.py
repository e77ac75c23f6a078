"""The widgets and browser components that pages are made of."""
