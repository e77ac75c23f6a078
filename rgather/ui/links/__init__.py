"""Ways to take a visit away: links, downloads and the copy in the browser."""
