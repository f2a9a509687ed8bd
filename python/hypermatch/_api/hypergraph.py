"""The public hypergraph."""

from typing import TYPE_CHECKING, Any, Literal

from hypermatch._base.options import Choices, InputOptions, SetOptions, spelled_out
from hypermatch._base.words import count
from hypermatch._build.build import build
from hypermatch._build.built import Built
from hypermatch._data import adapters
from hypermatch._report import stored

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Hypergraph:
    """Candidate groups with their values and limits, checked and ready to be solved often.

    Make one with `from_tuples`, `from_sets`, `from_csr`, `from_incidence` or `hypermatch.read`.
    Building takes linear time. It keeps a reference to the data, to give back the chosen rows.
    """

    _built: Built

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("use Hypergraph.from_tuples, from_sets, from_csr or from_incidence")

    @classmethod
    def _of(cls, built: Built) -> "Hypergraph":
        self = cls.__new__(cls)
        self._built = built
        return self

    @classmethod
    @spelled_out(InputOptions)
    def from_tuples(
        cls,
        rows: Any,
        **options: "Unpack[InputOptions]",
    ) -> "Hypergraph":
        """A table in which each column is a part: 7 in one column is not 7 in another.

        Args:
            rows: An `(m, d)` array, a data frame, a sparse tensor, or tuples, lists or dicts.
            **options

        >>> Hypergraph.from_tuples([("ann", "mon"), ("bob", "mon")]).num_vertices
        3
        """
        choices = Choices(**options)
        return cls._of(build(adapters.as_table(rows), choices))

    @classmethod
    @spelled_out(SetOptions)
    def from_sets(cls, sets: Any, **options: "Unpack[SetOptions]") -> "Hypergraph":
        """Groups of any sizes, whose members come from one pool.

        Args:
            sets: Collections of labels, a dict of named ones, a networkx or rustworkx graph, or
                an XGI or HyperNetX hypergraph.
            **options

        >>> Hypergraph.from_sets([["ann", "bob"], ["bob"]]).num_vertices
        2
        """
        choices = adapters.with_attributes(sets, Choices(**options), as_pool=True)
        return cls._of(build(adapters.as_sets(sets), choices))

    @classmethod
    @spelled_out(SetOptions)
    def from_csr(cls, offsets: Any, vertices: Any, **options: "Unpack[SetOptions]") -> "Hypergraph":
        """Sets, of which number e is `vertices[offsets[e]:offsets[e + 1]]`.

        Args:
            offsets: Where each set starts in `vertices`, and then where the last one ends.
            vertices: The members of all sets, one set after another.
            **options

        >>> Hypergraph.from_csr([0, 2, 3], [7, 8, 8]).num_edges
        2
        """
        return cls._of(build(adapters.csr_sets(offsets, vertices), Choices(**options)))

    @classmethod
    @spelled_out(SetOptions)
    def from_incidence(
        cls,
        matrix: Any,
        *,
        edges: Literal["columns", "rows"] = "columns",
        **options: "Unpack[SetOptions]",
    ) -> "Hypergraph":
        """Sets from a sparse or dense matrix whose nonzeros say which vertex is in which edge.

        Args:
            matrix: A numpy or SciPy matrix. Its values count only with `quantities=True`.
            edges: Whether the matrix has a column or a row for each edge.
            **options

        >>> Hypergraph.from_incidence([[1, 0], [1, 1], [0, 1]]).num_edges
        2
        """
        return cls._of(build(adapters.incidence_sets(matrix, edges), Choices(**options)))

    @property
    def num_edges(self) -> int:
        """The number of candidates: rows, groups of rows, or sets."""
        return self._built.graph.num_edges

    @property
    def num_vertices(self) -> int:
        """The distinct members that are in some edge."""
        isolated = getattr(self._built.source, "isolated", None)
        return self._built.graph.num_vertices - (0 if isolated is None else len(isolated))

    @property
    def parts(self) -> dict[Any, int]:
        """Each part's column and number of vertices. Sets have no parts."""
        members = self._built.members
        return {} if members.is_pool else dict(zip(members.names, members.sizes(), strict=True))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed in reading the input, each with the option that changes it."""
        return tuple(self._built.source.notes)

    def __repr__(self) -> str:
        graph = self._built.graph
        traits = [f"{self.num_edges:,} edges", f"{self.num_vertices:,} vertices"]
        traits.append("one pool" if self._built.members.is_pool else count(len(self.parts), "part"))
        traits += ["costs"] if graph.has_costs else ["weights"] * graph.has_weights
        traits += ["capacities"] * graph.has_capacities + ["minimums"] * graph.has_minimums
        traits += ["fill"] * graph.has_fill + ["quantities"] * graph.has_quantities
        if self._built.rules is not None:
            traits.append(count(len(self._built.rules.rules), "rule"))
        return f"<Hypergraph: {', '.join(traits)}>"

    def __getstate__(self) -> dict[str, Any]:
        return stored.pack_hypergraph(self._built)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._built = stored.unpack_hypergraph(state)
