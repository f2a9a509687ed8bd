"""Whether a first row that is read as the header deserves a warning."""

import re
from collections import Counter

from hypermatch._data.sources import fold

_USUAL_NAME = re.compile(
    r"(\w+ )?(id|name|[a-z]|member|item|person|player|student|teacher|nurse|doctor|patient|worker"
    r"|employee|staff|user|customer|driver|agent|bidder|reviewer|paper|team|group|shift|room|day"
    r"|date|time|slot|week|course|class|project|job|task|machine|route|site|place|city|product"
    r"|source|target|from|to|left|right|row|column|node|role|film|cast|who|what|when|where)s? ?\d*"
)
"""A row of only these is spared the warning. They never change how a sheet is read."""


def could_be_data(top: list[str], below: list[list[str]]) -> bool:
    """For a first row whose cells do not recur: its capitals and lengths are as below, and the rows
    below often bring new labels too (Good and Turing's estimate)."""
    if all(_USUAL_NAME.fullmatch(fold(cell)) for cell in top if cell):
        return False
    chance, stands_out = 1.0, len(below) > 1
    for j, cell in enumerate(top):
        own = [row[j] for row in below if j < len(row) and row[j]]
        if cell and own and cell[0].isupper() not in {other[0].isupper() for other in own}:
            return False
        lengths, words = [len(other) for other in own], {len(other.split()) for other in own}
        if len(cell.split()) in words and min(lengths) - 1 <= len(cell) <= max(lengths) + 1:
            stands_out = False
        chance *= (1 + list(Counter(own).values()).count(1)) / (1 + len(below))
    return chance > 0.05 and not stands_out and bool(below)
