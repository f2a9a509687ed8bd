"""From a table or sets, and the options, to the engine's hypergraph."""
