"""The triples as the engines get them: a table for each class and property."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from transrun.logic.program import Batch, Row, Table
from transrun.logic.terms import Term
from transrun.translators.rdf import literals
from transrun.translators.rdf.graph import Graph
from transrun.translators.rdf.terms import TYPE, Triple
from transrun.translators.rl.equality import Equality
from transrun.translators.rl.specialise import Topic


class Values:
    """Literals by value, and the way back to a spelling that the data has."""

    def __init__(self, graph: Graph, as_floats: bool) -> None:
        self.as_floats = as_floats
        self.of: dict[Term, Term] = {}
        """For each literal that is not its own value."""
        self.spellings: dict[Term, str] = {}
        self.learn(graph.terms)

    def learn(self, terms: Iterable[str]) -> None:
        for raw in terms:
            if raw[0] == '"' and (raw[-1] != '"' or "\\" in raw):
                value = literals.value_of(raw, self.as_floats)
                self.spellings.setdefault(value, raw)
                if value != raw:
                    self.of[raw] = value

    def spelling(self, value: Term) -> str:
        return self.spellings.get(value) or literals.spelled(value)


class Facts:
    """A table stays the same object while its rows do, so that the engine can keep it."""

    def __init__(self) -> None:
        self.tables: dict[Topic, Table] = {}
        self._inputs: dict[Topic, list[Sequence[Row]]] = {}

    def update(self, *layers: dict[Topic, Sequence[Row]]) -> None:
        topics = dict.fromkeys(each for layer in layers for each in layer)
        inputs = {t: [layer[t] for layer in layers if layer.get(t)] for t in topics}
        self.tables = {
            each: self.tables[each] if self._inputs.get(each) == own else Table(*map(Batch, own))
            for each, own in inputs.items()
            if own
        }
        self._inputs = inputs


def by_topic(triples: Iterable[Triple]) -> dict[Topic, Sequence[Row]]:
    grouped: dict[Topic, list[Row]] = {}
    for s, p, o in triples:
        grouped.setdefault((p, o) if p == TYPE else (p, None), []).append(
            (s,) if p == TYPE else (s, o)
        )
    return {**grouped}


def triples_of(topic: Topic, rows: Iterable[Row]) -> Iterator[Triple]:
    p, kind = topic
    return ((row[0], p, row[1] if kind is None else kind) for row in rows)


def given_rows(graph: Graph, values: Values, equality: Equality) -> dict[Topic, Sequence[Row]]:
    """The graph by value and by representative. Rows that need neither are shared, not copied."""
    renamed = {raw: equality.find(value) for raw, value in values.of.items()}
    renamed = equality.representatives | renamed
    found: dict[Topic, Sequence[Row]] = {}
    for raw, pairs in graph.pairs.items():
        p, rows = equality.find(raw), _renamed(pairs, renamed)
        own = _by_class(rows) if p == TYPE else {(p, None): rows}
        for each, new in own.items():
            found[each] = [*found[each], *new] if each in found else new
    return found


def _by_class(pairs: Sequence[Row]) -> dict[Topic, Sequence[Row]]:
    members: defaultdict[Term, list[Row]] = defaultdict(list)
    for s, o in pairs:
        members[o].append((s,))
    return {(TYPE, each): rows for each, rows in members.items()}


def _renamed(pairs: Sequence[Row], renamed: dict[Term, Term]) -> Sequence[Row]:
    if not renamed or renamed.keys().isdisjoint(chain.from_iterable(pairs)):
        return pairs
    return [(renamed.get(s, s), renamed.get(o, o)) for s, o in pairs]
