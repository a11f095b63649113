"""Materialise RDF files:  materialise.py reasonable|owlrl OUTPUT FILE...

The closure is written only if OUTPUT is not `-`, so that writing it need not be timed.
"""

import os
import sys
from pathlib import Path

peer, output, *files = sys.argv[1:]
if peer == "reasonable":
    import reasonable

    reasoner = reasonable.PyReasoner()
    for name in files:
        reasoner.load_file(name)
    triples = reasoner.reason()
else:
    import owlrl
    import rdflib

    triples = rdflib.Graph()
    for name in files:
        triples.parse(name, format="turtle" if name.endswith(".ttl") else "nt")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(triples)
if output != "-":
    with Path(output).open("w") as file:
        file.writelines(
            f"{s.n3()} {p.n3()} {o.n3()} .\n" for s, p, o in triples if s.n3()[0] != '"'
        )
os._exit(0)
