"""Example knowledge bases. `index.toml` lists them, each with its files and some queries."""
