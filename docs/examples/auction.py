"""A combinatorial auction: accept the bids on bundles that raise the most. There are two vans."""

import hypermatch as hm

bundles = {
    "north": {"van", "depot", "licence"},
    "east": {"van", "trailer"},
    "south": {"depot", "trailer"},
    "west": {"licence"},
    "centre": {"van", "depot"},
}
offers = {"north": 900, "east": 450, "south": 520, "west": 260, "centre": 700}

matching = hm.solve(bundles, weights=offers, capacities={"van": 2})
print(matching)
print("accepted:", list(matching.rows), "unsold:", matching.unmatched)
