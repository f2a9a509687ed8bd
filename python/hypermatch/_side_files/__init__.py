"""Further files that add to a table."""
