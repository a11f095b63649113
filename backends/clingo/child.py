"""The clingo worker. A request is a pickled `dict` of the arguments of `_Engine.answer`."""

import pickle
import sys

from clingo import Control

from transrun.backends.child import serve
from transrun.backends.clingo.functions import functions

# What earlier queries derived stays in the control, so it is replaced now and then.
_MAX_QUERIES = 100
_MAX_DERIVED = 1_000_000


class _Engine:
    def __init__(self) -> None:
        self._facts: dict[str, str] = {}
        self._renew()

    def _renew(self) -> None:
        self._control = Control(["--warn=none"])
        self._grounded: set[str] = set()
        self._queries = self._derived = 0

    def answer(
        self,
        facts: dict[str, str | None],
        rules: str,
        tests: list[str],
        subqueries: dict[int, str],
        shown: tuple[str, int],
        solving: list[str] | None,
    ) -> list[str] | None:
        """`facts` names the tables that are needed, with the text of those that are new."""
        self._facts.update({name: text for name, text in facts.items() if text is not None})
        context = functions(tests, subqueries)
        if solving is None:
            return self._derive(list(facts), rules, shown, context)
        control = Control(["--warn=none", *solving])
        for text in (*(self._facts[name] for name in facts), rules):
            control.add(text)
        control.ground([("base", [])], context)
        with control.solve(yield_=True) as models:
            if not sum(1 for _ in models):  # each is nearer to the answer than the one before
                return None
            last = models.last()
            assert last
            return list(map(str, last.symbols(shown=True)))

    def _derive(
        self, tables: list[str], rules: str, shown: tuple[str, int], context: object
    ) -> list[str]:
        """Grounding alone decides a stratified program, on facts that are grounded just once."""
        if self._queries >= _MAX_QUERIES or self._derived >= _MAX_DERIVED:
            self._renew()
        control = self._control
        self._queries += 1
        for name in tables:
            if name not in self._grounded:
                self._grounded.add(name)
                control.add(name, [], self._facts[name])
                control.ground([(name, [])])
        part = f"query{self._queries}"
        before = len(control.symbolic_atoms)
        control.add(part, [], rules)
        control.ground([(part, [])], context)
        self._derived += len(control.symbolic_atoms) - before
        return [str(atom.symbol) for atom in control.symbolic_atoms.by_signature(*shown)]


def _run() -> None:
    engine = _Engine()
    while True:  # until the parent stops us
        atoms = engine.answer(**pickle.load(sys.stdin.buffer))
        reply = "none" if atoms is None else "\0".join(["model", *atoms])
        sys.stdout.buffer.write(reply.encode() + b"\0\0")
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve(_run)
