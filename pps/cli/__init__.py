"""The command line: a thin face over `pps.tasks`.

Commands import their task when they run, so that `--help` starts at once.
"""

import io
import sys


def main() -> None:
    from pps.cli.app import app

    for stream in (sys.stdout, sys.stderr):
        # Redirected output is UTF-8 whatever the code page, so that no name is lost.
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # On Windows click would expand *, ? and %NAME% in every argument, formulas and names too.
    app(prog_name="pps", windows_expand_args=False)
