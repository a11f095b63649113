"""The clingo backend."""
