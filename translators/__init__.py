"""One translator for each input language. None of them knows an engine."""
