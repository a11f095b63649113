"""The closure of the edges in a CSV file, as CSV."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from nmo_python import NemoEngine, NemoOutputManager, load_string

RULES = f"""@import edge :- csv{{resource="{sys.argv[1]}"}} .
reach(?x, ?y) :- edge(?x, ?y) .
reach(?x, ?z) :- reach(?x, ?y), edge(?y, ?z) .
@export reach :- csv{{}} .
"""

engine = NemoEngine(load_string(RULES))
engine.reason()
with tempfile.TemporaryDirectory() as folder:
    engine.write_result("reach", NemoOutputManager(folder))
    with Path(folder, "reach.csv").open("rb") as answers:
        shutil.copyfileobj(answers, sys.stdout.buffer)
sys.stdout.flush()
os._exit(0)
