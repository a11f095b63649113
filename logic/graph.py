"""Graph tools. Importing a library for them takes longer than a small query does."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Generic, TypeVar

N = TypeVar("N", bound=Hashable)

_CHEAP = 16  # below this cost, items keep the order in which they came


class Worklist(Generic[N]):
    """A queue that holds each item once, and may grow while it is iterated.

    Cheap items go first, so that a costly one is not done again after each of them.
    """

    def __init__(self, cost: Callable[[N], int], items: Iterable[N] = ()) -> None:
        self._cost = cost
        self._heap: list[tuple[int, int, N]] = []
        self._queued: set[N] = set()
        self._arrivals = count()
        self.add(*items)

    def add(self, *items: N) -> None:
        for item in items:
            if item not in self._queued:
                self._queued.add(item)
                heappush(self._heap, (self._cost(item) // _CHEAP, next(self._arrivals), item))

    def __iter__(self) -> Iterator[N]:
        while self._heap:
            *_, item = heappop(self._heap)
            self._queued.remove(item)
            yield item


def components(roots: Iterable[N], successors: Callable[[N], Iterable[N]]) -> Iterator[list[N]]:
    """Tarjan's algorithm, without recursion. A component comes after all that it reaches.

    >>> list(components([1], {1: [2], 2: [3, 1], 3: []}.__getitem__))
    [[3], [1, 2]]
    """
    low: dict[N, int] = {}
    finished: set[N] = set()
    stack: list[N] = []
    for root in roots:
        if root in low:
            continue
        low[root] = 0
        stack.append(root)
        path = [(root, 0, iter(successors(root)))]
        while path:
            node, position, rest = path[-1]
            for successor in rest:
                if successor not in low:
                    low[successor] = len(stack)
                    path.append((successor, len(stack), iter(successors(successor))))
                    stack.append(successor)
                    break
                if successor not in finished:
                    low[node] = min(low[node], low[successor])
            else:
                path.pop()
                if low[node] == position:
                    members = stack[position:]
                    del stack[position:]
                    finished.update(members)
                    yield members
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])


def component_numbers(roots: Iterable[N], successors: Callable[[N], Iterable[N]]) -> dict[N, int]:
    found = enumerate(components(roots, successors))
    return {node: number for number, members in found for node in members}
