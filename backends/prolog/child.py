"""The worker for either Prolog: start it through its bridge, and let it read its own requests.

Answers do not pass through the bridges, which are slow and mangle large integers.
"""

import os

from transrun.backends.child import serve

# Run each directive on standard input, and assert each clause. The driver arrives this way too.
_LOOP = """
    repeat, read(user_input, Term),
    (   Term == end_of_file
    ;   (Term = (:- Goal) -> (call(Goal) -> true ; throw(failed(Goal))) ; assertz(Term)), fail
    )
"""


def _run(bridge: str, *paths: str) -> None:
    loop = " ".join(_LOOP.split())
    if bridge == "pyxsb":
        import pyxsb

        flags = ["-n", "--quietload", "--nobanner", "--nofeedback", "--noprompt"]
        pyxsb.pyxsb_start_session(paths[0], flags)
        try:
            pyxsb.pyxsb_command(loop + ".")
        except pyxsb.PYXSBException as error:  # its own text is mostly the command
            raise RuntimeError((error.message or b"").decode(errors="replace")) from None
    else:
        os.environ["SWI_HOME_DIR"], os.environ["LIBSWIPL_PATH"] = paths
        from pyswip import Prolog

        next(Prolog.query(f"\\+ \\+ (prompt(_, ''), {loop})"))


if __name__ == "__main__":
    serve(_run)
