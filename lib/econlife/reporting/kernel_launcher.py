"""Starts a kernel that dies with its runner.

    python -m econlife.reporting.kernel_launcher RUNNER_PID ARGUMENTS...

ipykernel watches for its parent to become process 1, or to change from the one that it first saw. Under a
subreaper such as systemd, a runner killed as the kernel starts gives neither sign.
"""

import ctypes
import os
import signal
import sys
import threading
import time

SET_PARENT_DEATH_SIGNAL = 1  # Linux's PR_SET_PDEATHSIG, which works even while compiled code holds the kernel

CHECK_SECONDS = 0.5  # between checks that the runner is still alive; set by judgement


def _exit_once_orphaned(runner: int) -> None:
    while os.getppid() == runner:
        time.sleep(CHECK_SECONDS)
    os._exit(1)


def main() -> None:
    runner = int(sys.argv.pop(1))
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(SET_PARENT_DEATH_SIGNAL, int(signal.SIGKILL))
    if os.name == "posix":  # on Windows, ipykernel waits on a handle to its parent, which is enough
        threading.Thread(target=_exit_once_orphaned, args=(runner,), daemon=True).start()

    from ipykernel.kernelapp import launch_new_instance

    launch_new_instance()


if __name__ == "__main__":
    main()
