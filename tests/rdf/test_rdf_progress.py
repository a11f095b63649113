"""A large file shows its progress on a terminal, and only there."""

import os
import pty
import subprocess
import sys

LARGE = "".join(f"<http://e/s{n}> <http://e/p> <http://e/o> .\n" for n in range(100_000))
ARGS = ["--backend", "clingo", "large.nt", "--ask", "ASK {}"]


def test_progress_on_a_terminal_only(cli, tmp_path):
    assert cli(*ARGS, files={"large.nt": LARGE}).stderr == ""
    screen, terminal = pty.openpty()
    try:
        command = [sys.executable, "-m", "transrun", *ARGS]
        subprocess.run(command, cwd=tmp_path, stdout=terminal, stderr=terminal, check=True)
        assert b"large.nt: 100,000 triples" in os.read(screen, 4096)
    finally:
        os.close(screen)
        os.close(terminal)
