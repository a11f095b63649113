"""RDF: reading it, and asking it in SPARQL."""
