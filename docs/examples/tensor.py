"""The most entries of a sparse tensor that share no index, by four methods."""

import hypermatch as hm

coordinates = hm.generators.skewed((300, 400, 2000), 50_000, exponent=3, head=0.03)
tensor = hm.Hypergraph.from_tuples(coordinates)
for method in ("greedy", "karp-sipser-scaling", "karp-sipser-mindegree", "auto"):
    matching = hm.solve(tensor, method=method)
    print(f"{method:22} {matching.size} entries, bound {matching.upper_bound}")
