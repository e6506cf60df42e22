"""Runs a command, then prints its seconds and peak bytes as the last line.

A child's peak starts from its parent's, so the benchmark, which holds whole studies, cannot be that parent.
"""

import resource
import subprocess
import sys
import time

if __name__ == "__main__":
    started = time.perf_counter()
    status = subprocess.call(sys.argv[1:], stdin=subprocess.DEVNULL)
    seconds, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    print(f"\n{seconds} {peak if sys.platform == 'darwin' else peak * 1024}")
    sys.exit(status)
