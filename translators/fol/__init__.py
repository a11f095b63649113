"""First-order clauses in TPTP's cnf form."""
