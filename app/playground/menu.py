"""What the page starts from: the bundled examples and the engines."""

import tomllib
from importlib.resources import files

from transrun.backends.registry import get_backend, registered
from transrun.logic.diagnostics import BackendError
from transrun.playground.messages import Reply


def examples() -> list[Reply]:
    folder = files("transrun.examples")
    listed = tomllib.loads((folder / "index.toml").read_text(encoding="utf-8"))["example"]
    return [
        {
            **{key: each[key] for key in ("name", "title", "source", "language", "queries")},
            "options": each.get("options", {}),
            "files": [
                {
                    "name": path.rpartition("/")[2],
                    "text": (folder / path).read_text(encoding="utf-8"),
                    "imported": key == "uses",
                }
                for key in ("files", "uses")
                for path in each.get(key, ())
            ],
        }
        for each in listed
    ]


def engines() -> list[Reply]:
    """One that is not installed has no version, but its program can still be written."""
    found = []
    for name in registered():
        try:
            backend = get_backend(name)
            version = backend.version() if backend.find() else None
        except BackendError:
            continue  # `transrun backends` says what is wrong with it
        install = backend.how_to_install
        found.append({"name": name, "title": backend.title, "version": version, "install": install})
    return found
