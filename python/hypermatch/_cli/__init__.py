"""The `hypermatch` command."""
