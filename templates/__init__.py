"""Jinja templates for all generated program text."""
