"""One backend for each engine. None of them knows a source language."""
