"""From a file to a table or sets."""
