"""Why not everyone can be served: a small set of limits that clash, and words for it."""
