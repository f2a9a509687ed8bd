"""Results and failures, in the caller's own labels."""
