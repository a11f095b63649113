"""The worker's side: run an engine for as long as the process that started it lives."""

import os
import sys
import threading
import time
from collections.abc import Callable


def serve(engine: Callable[..., None]) -> None:
    """Call `engine` with the arguments that the `Worker` was given."""
    parent, *args = sys.argv[1:]
    threading.Thread(target=_follow, args=(int(parent),), daemon=True).start()
    try:
        engine(*args)
    except Exception as error:  # the parent reports the last line
        print(" ".join(f"{type(error).__name__}: {error}".split()), file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)


def _follow(parent: int) -> None:
    """A parent that is killed cannot stop us. The bridges release the GIL, so this keeps going."""
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)
