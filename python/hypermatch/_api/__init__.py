"""The public functions, each of which reads, builds, runs and reports."""
