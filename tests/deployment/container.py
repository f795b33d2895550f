"""A Debian machine in a folder, which systemd-nspawn starts."""

import os
import pty
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

from tests.dikesite.processes import descendants, living_processes
from tests.waiting import wait_until

NSPAWN = ["systemd-nspawn", "--quiet", "--register=no", "--keep-unit", "--link-journal=no"]
LOGIN = ["env", "-i", "PATH=/usr/sbin:/usr/bin", "HOME=/root", "LANG=C.UTF-8"]


class Container:
    def __init__(self, root):
        self.root = root
        self._nspawn = None

    def install(self, packages):
        include = ",".join(["systemd-sysv", "dbus", *packages])
        command = ["debootstrap", "--variant=minbase", f"--include={include}", "bookworm"]
        _output([*command, self.root])

    def write(self, path, text, mode=0o644):
        file = self.root / path.lstrip("/")
        file.write_text(text)
        file.chmod(mode)

    def run_online(self, script, folder):
        """While it is off. It then has the network of this machine, and trusts what that trusts."""
        options = [f"--directory={self.root}", f"--chdir={folder}", "--bind-ro=/etc/ssl/certs"]
        return _output([*NSPAWN, *options, "--pipe", "bash", "-ec", script])

    def boot(self):
        """With a loopback of its own, and no other network."""
        command = [*NSPAWN, f"--directory={self.root}", "--boot", "--private-network"]
        quiet = dict.fromkeys(("stdin", "stdout"), subprocess.DEVNULL)
        self._nspawn = subprocess.Popen([*command, "--console=passive"], **quiet)
        self._init = wait_until(self._find_init)
        wait_until(lambda: self.succeeds("systemctl is-active multi-user.target"), seconds=120)

    def _find_init(self):
        assert self._nspawn.poll() is None, "systemd-nspawn could not start the container"
        for pid, parent in living_processes().items():
            with suppress(OSError):
                if (
                    parent == self._nspawn.pid
                    and Path(f"/proc/{pid}/comm").read_text() == "systemd\n"
                ):
                    return pid
        return None

    def cut_power(self):
        """The kernel kills every process of a container with its first."""
        if self._nspawn and self._nspawn.poll() is None:
            for pid in descendants(self._nspawn.pid) & {self._init}:
                os.kill(pid, signal.SIGKILL)
            self._nspawn.wait()

    def run(self, script):
        return _output(self._shell(script))

    def succeeds(self, script):
        return subprocess.run(self._shell(script), capture_output=True).returncode == 0

    def type(self, script, answers):
        """At a terminal. `answers` are pairs of a prompt and what is typed at it."""
        ours, theirs = pty.openpty()
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
        shell = subprocess.Popen(self._shell(script), start_new_session=True, **streams)
        os.close(theirs)
        answers, shown, answered = list(answers), "", 0
        # Reading fails once the shell has ended.
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk.decode(errors="replace")
                if answers and answers[0][0] in shown[answered:]:
                    os.write(ours, f"{answers.pop(0)[1]}\n".encode())
                    answered = len(shown)
        os.close(ours)
        assert (shell.wait(), answers) == (0, []), shown
        return shown

    def _shell(self, script):
        return ["nsenter", f"--target={self._init}", "--all", *LOGIN, "bash", "-ec", script]


def _output(command):
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
