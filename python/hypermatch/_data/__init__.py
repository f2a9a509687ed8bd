"""The caller's data in memory, as a table or as sets. Nothing here sees a file."""
