"""From chosen rows or a whole hypergraph to a file."""
