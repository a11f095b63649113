"""Who earns more than someone above them? Grounding decides it, by the lowest salary so far."""

import os
import sys

from clingo import Control

RULES = """
lowest(E, S) :- employee(E, _, _, S, nobody).
lowest(E, (S + L - |S - L|) / 2) :- lowest(B, L), employee(E, _, _, S, B).
outearns(N) :- lowest(E, L), employee(E, N, _, S, _), S > L.
"""

control = Control()
control.load(sys.argv[1])
control.add(RULES)
control.ground([("base", [])])
found = control.symbolic_atoms.by_signature("outearns", 1)
print("\n".join([str(each.symbol)[10:-2] for each in found]), flush=True)
os._exit(0)
