"""A SELECT of one basic graph pattern, whose answers the executors can finish on their own."""

from collections.abc import Iterator, Sequence
from functools import partial
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from transrun.backends.spark.frames import Frame, columns
from transrun.backends.spark.keys import Coder, key_of
from transrun.cluster.values import ClusterValues
from transrun.cluster.writing import Form
from transrun.logic.diagnostics import BackendError
from transrun.logic.terms import Term, variables
from transrun.translators.rdf.literals import spelled
from transrun.translators.rdf.patterns import Pattern, held_by
from transrun.translators.rdf.terms import is_blank, is_iri, is_literal
from transrun.translators.rl.closure import Closure
from transrun.translators.rl.values import HeldValues

if TYPE_CHECKING:
    from transrun.backends.spark.driver import Driver
    from transrun.translators.rdf.sparql import Sparql


def sparql_form(question: "Sparql", closure: Closure) -> Form | None:
    from transrun.translators.rdf.algebra import basic_patterns

    top = question.query.algebra
    project = top.p.p if top.p.name == "Distinct" else top.p
    if top.name != "SelectQuery" or project.name != "Project" or project.p.name != "BGP":
        return None
    found = basic_patterns(question)
    if not (question.variables and found) or len(found[0]) < len(project.p.triples):  # a path
        return None
    if not isinstance(closure.values, HeldValues):  # a store's spellings are out of reach
        return None
    return _SparqlForm(question.variables, found[0], project is not top.p, closure)


class _SparqlForm(Form):
    """Values are N-Triples terms."""

    def __init__(
        self, names: Sequence[str], patterns: Sequence[Pattern], is_distinct: bool, closure: Closure
    ) -> None:
        held, values = held_by(patterns), closure.values
        super().__init__(len(held), closure.equality)
        self.names, self._is_distinct = names, is_distinct
        places = {var.name: column for column, var in enumerate(held)}
        self._shown = [places.get(f"?{name}") for name in names]
        self._subjects = [n for n, var in enumerate(held) if any(var == s for s, *_ in patterns)]
        self._properties = [n for n, var in enumerate(held) if any(var == t[1] for t in patterns)]
        self._spellings = values.spellings
        self._distant = values.distant if isinstance(values, ClusterValues) else None

    def texts(self, driver: "Driver", true: Frame, undefined: Frame) -> Frame:
        if undefined.size:
            raise BackendError("SPARQL has no undefined answers", hint="ask this in PSOA")
        width, frames = len(self.names), driver.frames
        rows = frames.map(
            driver.lexicon.with_keys(true, self._width),
            partial(self._projected, driver.lexicon.coder),
            f"{columns(width, 'c{0} string, value{0} long')}, is_open boolean",
        )
        known = {"answers": rows}
        if frames.query("SELECT 1 FROM answers WHERE is_open", known).head():
            raise BackendError("SPARQL has no answers with open values", hint="ask this in PSOA")
        wanted, joins = columns(width), ""
        if self._distant:
            spellings = driver.frame(self._distant).part("c2 AS c1, c1 AS value")
            known["spellings"] = frames.keep(driver.lexicon.with_keys(spellings, 1))
            wanted = columns(width, "coalesce(CAST(s{0}.k1 AS STRING), a.c{0}) AS c{0}")
            joins = columns(width, "LEFT JOIN spellings s{0} ON s{0}.value = a.value{0}", " ")
        distinct = "DISTINCT" * self._is_distinct
        return frames.make(f"SELECT {distinct} {wanted} FROM answers a {joins}", known)

    def _projected(self, coder: Coder, row: Any) -> Iterator[tuple[object, ...]]:
        """Each text, and the code of its value if the executors may have a better spelling."""
        for terms in self._meanings(row):
            is_rdf = all(is_iri(terms[n]) for n in self._properties)
            is_open = bool(variables(terms))
            if is_open or (is_rdf and not any(is_literal(terms[n]) for n in self._subjects)):
                shown = (None if n is None or is_open else terms[n] for n in self._shown)
                yield *(each for term in shown for each in self._text(coder, term)), is_open

    def _text(self, coder: Coder, term: Term | None) -> tuple[object, int | None]:
        if term is None or is_iri(term) or is_blank(term):
            return term, None
        if not is_literal(term):  # an object of PSOA's
            return f"_:object{sha256(key_of(term)).hexdigest()}", None
        if own := self._spellings.get(term):
            return own, None
        return spelled(term), coder.code(key_of(term))
