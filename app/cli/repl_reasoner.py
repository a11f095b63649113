"""A reasoner whose engine can be changed, for the REPL's `:backend`."""

from transrun.reasoner import Reasoner
from transrun.settings import Settings


class SwitchableReasoner(Reasoner):
    def use(self, settings: Settings) -> None:
        """Keeps the translation, so that no file is read again."""
        backends = settings.backends()
        for backend in backends:
            backend.require()
        self.close()
        self._backends = backends
