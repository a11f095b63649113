"""SPARQL on the executors. Importing any of this imports rdflib."""
