"""Runs a command for as long as its own standard input stays open.

The supervisor holds the other end of that pipe, and the kernel closes it however the supervisor
ends, so even SIGKILL leaves no process behind. This works on macOS too, which has no
parent-death signal. The file runs as a script and needs only the standard library.
"""

import os
import signal
import subprocess
import sys
import threading
import time

GRACE_SECONDS = 6.0


def stop_at_end_of_input(child: subprocess.Popen[bytes]) -> None:
    os.read(0, 1)
    child.terminate()
    time.sleep(GRACE_SECONDS)
    os.killpg(0, signal.SIGKILL)


def main(command: list[str]) -> int:
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, close_fds=False)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    threading.Thread(target=stop_at_end_of_input, args=[child], daemon=True).start()
    status = child.wait()
    return status if status >= 0 else 128 - status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
