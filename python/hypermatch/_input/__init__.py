"""From the objects that callers have to dense vertex ids."""
