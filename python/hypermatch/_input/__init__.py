"""From a table or sets, in memory, to the engine's hypergraph. Nothing here sees a file."""
