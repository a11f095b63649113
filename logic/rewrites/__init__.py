"""Rewrites from one program to another with the same answers."""
