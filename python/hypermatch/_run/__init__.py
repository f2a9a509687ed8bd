"""One call of the engine, and the methods that it can run."""
