"""pps as a process of its own."""

import subprocess
import sys
import time

# The system's own account of a child would count its parent's memory too.
_MEASURED = """
import atexit, pathlib, sys
from pps.cli import main

status = pathlib.Path("/proc/self/status")
atexit.register(lambda: print(status.read_text().split("VmHWM:")[1].split()[0], file=sys.stderr))
main()
"""


def command(*arguments, code=0, **settings):
    done = subprocess.run(
        [sys.executable, "-m", "pps", *map(str, arguments)], capture_output=True, encoding="utf-8", **settings
    )
    assert done.returncode == code and "Traceback" not in done.stderr, done.stderr
    return done


def measured(*arguments):
    """A command's seconds, and its peak memory in GB. On Linux."""
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", _MEASURED, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return time.perf_counter() - start, int(done.stderr.split()[-1]) * 1024 / 1e9
