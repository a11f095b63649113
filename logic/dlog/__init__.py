"""Compile clauses for Prolog, as DLog and PTTP do: contrapositives and ancestor resolution."""
