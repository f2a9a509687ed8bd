"""Files: telling their format, reading them, and writing results."""
