import subprocess
import sys
import time

import numpy as np
import psutil


def race(ours, theirs, rounds):
    """Median seconds of each, taken in turn after a warm-up, and what each returned."""
    answers, times = (ours(), theirs()), []
    for work in (ours, theirs) * rounds:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return np.median(times[::2]), np.median(times[1::2]), *answers


def command(module, *arguments, cwd=None):
    """Seconds that `python -m module` takes."""
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)], check=True, capture_output=True, cwd=cwd
    )
    return time.perf_counter() - start


def with_memory(*arguments, **options):
    """Seconds and peak gigabytes of an econlife command and its kernel together, sampled every 50 ms."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "econlife", *map(str, arguments)], stdout=subprocess.DEVNULL, **options
    )
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - start, peak / 1e9
