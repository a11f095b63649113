"""The playground: a page, its server, and the sandbox in which each request runs."""
