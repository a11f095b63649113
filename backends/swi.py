"""SWI-Prolog with tabling, through pyswip."""

import re
import shutil
import subprocess
from functools import cached_property
from pathlib import Path

from transrun.backends.prolog.backend import PrologBackend
from transrun.logic.capabilities import Capabilities
from transrun.logic.diagnostics import BackendError


class Swi(PrologBackend):
    name = "swi"
    title = "SWI-Prolog"
    capabilities = Capabilities(
        top_down=True, well_founded=True, stable_models=False, largest_integer=None
    )
    limits = (
        "refuses a tuple of more than 1,024 values",
        "refuses a term of more than 65,535 arguments",
    )
    how_to_install = (
        "install SWI-Prolog 9 (`apt install swi-prolog-nox`, or `brew install swi-prolog`), "
        "so that swipl is on the PATH, or pass --prologFolder"
    )

    def find(self) -> Path | None:
        if self.folder is None:
            found = shutil.which("swipl")
            return Path(found) if found else None
        folder = self.folder.expanduser()
        places = (folder, folder / "swipl", folder / "bin/swipl", *folder.glob("bin/*/swipl"))
        return next((each for each in places if each.name == "swipl" and each.is_file()), None)

    @cached_property
    def _settings(self) -> dict[str, str]:
        command = [str(self.require()), "--dump-runtime-variables"]
        try:
            output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
        except OSError as error:
            message = f"cannot run {command[0]}: {error.strerror}"
            raise BackendError(message, hint=self.how_to_install) from None
        return dict(re.findall(r'(\w+)="(.*)"', output))

    def version(self) -> str:
        number = int(self._settings.get("PLVERSION", 0))
        return f"{number // 10000}.{number // 100 % 100}.{number % 100}" if number else "unknown"

    def child_arguments(self) -> list[str]:
        settings = self._settings
        return ["pyswip", settings.get("PLBASE", ""), settings.get("PLLIBSWIPL", "")]
