"""One module a page, each with a `show()`. A page arranges; it computes nothing."""
