"""Facts about a program that the rewrites rely on."""
