"""A roster with capacities: a nurse works up to two shifts, and a room hosts up to two."""

from pathlib import Path

import hypermatch as hm

roster = hm.read(
    Path(__file__).with_name("roster.csv"),
    weights="preference",
    capacities={"nurse": 2, "room": 2},
)
matching = hm.solve(roster)
print(matching)
for nurse, shift, room, _ in matching.rows:
    print(f"{shift}: {nurse} in {room}")
print("left out:", matching.unmatched)
