"""A reasoner whose engine can be changed, for the REPL's `:backend`."""

from transrun.reasoner import Reasoner
from transrun.settings import Settings


class SwitchableReasoner(Reasoner):
    def use(self, settings: Settings) -> None:
        """Keeps the translation, so that no file is read again."""
        backends = settings.backends()
        for backend in backends:
            backend.require()
        self.stop_engines()
        self._backends = backends

    def stop_engines(self) -> None:
        """The next query starts one. Unlike `close`, it leaves a store open."""
        while self._sessions:
            self._sessions.popitem()[1].close()
