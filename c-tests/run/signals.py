"""A program gets each signal once, and starts with the actions that it would have had."""

import contextlib
import os
import pty
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path
from subprocess import DEVNULL, PIPE

ZIRCONIA = Path(os.environ["PREFIX"]) / "bin/zirconia"
WRAPPERS = [["trace"], ["heapdump"], ["run", "--leaks"]]
# These queue, so that a second copy shows. The later is passed on after the earlier.
COUNTED, FENCE = signal.SIGRTMIN + 1, signal.SIGRTMIN + 2
# Signals 32 and 33, which glibc sets as it needs.
GLIBCS_OWN = 0b11 << 31

ECHO = r"""
#include <signal.h>
#include <stdio.h>
#include <unistd.h>
int main(int argc, char** argv) {
  sigset_t all;
  sigfillset(&all);
  sigdelset(&all, SIGTERM);
  sigdelset(&all, SIGALRM);
  sigprocmask(SIG_BLOCK, &all, NULL);
  alarm(60);
  if (argc > 1) setpgid(0, 0);
  for (int number = 0;; number = sigwaitinfo(&all, NULL)) dprintf(1, "%d\n", number);
}
"""


def setUpModule():
    global SCRATCH
    SCRATCH = tempfile.TemporaryDirectory()
    os.chdir(SCRATCH.name)
    subprocess.run([os.environ.get("CC", "cc"), "-xc", "-", "-o", "echo"], input=ECHO.encode(), check=True)


class Signals(unittest.TestCase):
    @contextlib.contextmanager
    def wrapped(self, wrapper, *words, stdin=DEVNULL, **options):
        with self.subTest(wrapper), subprocess.Popen(
                [ZIRCONIA, *wrapper, "--", "./echo", *words], stdin=stdin, stdout=PIPE, stderr=DEVNULL,
                start_new_session=True, **options) as self.wrapper:
            try:
                self.expect(0)
                yield self.wrapper.pid
            finally:
                self.wrapper.terminate()
            self.assertEqual((self.wrapper.stdout.read(), self.wrapper.wait()), (b"", -signal.SIGTERM))
            # Nothing is left in the group.
            self.assertRaises(ProcessLookupError, os.killpg, self.wrapper.pid, 0)

    def expect(self, number):
        self.assertEqual(self.wrapper.stdout.readline(), b"%d\n" % number)

    def expect_once(self, number):
        self.expect(number)
        self.wrapper.send_signal(FENCE)
        self.expect(FENCE)

    def test_one_for_the_group_or_for_the_wrapper_arrives_once(self):
        for wrapper in WRAPPERS:
            for words in [[], ["in a group of its own"]]:
                with self.wrapped(wrapper, *words) as pid:
                    for send in [os.killpg, os.kill, os.killpg, os.killpg, os.kill]:
                        send(pid, COUNTED)
                        self.expect_once(COUNTED)

    def test_ctrl_c_reaches_a_program_that_has_left_the_group(self):
        screen, terminal = pty.openpty()
        take_terminal = lambda: os.close(os.open(os.ttyname(0), os.O_RDWR))
        for words in [[], ["in a group of its own"]]:
            with self.wrapped(["trace"], *words, stdin=terminal, preexec_fn=take_terminal):
                os.write(screen, b"\x03")
                self.expect_once(signal.SIGINT)

    def test_what_was_ignored_stays_so_and_nothing_else_is(self):
        show = ["grep", "^Sig[IB]", "/proc/self/status"]
        for traps in [":", "trap '' PIPE HUP"]:
            def state(*words):
                masks = subprocess.run(["sh", "-c", f'{traps}; exec "$@"', "sh", *words, *show],
                                       capture_output=True, timeout=60, check=True).stdout
                blocked, ignored = (int(mask, 16) & ~GLIBCS_OWN for mask in masks.split()[1::2])
                return blocked, ignored
            for wrapper in [*WRAPPERS, ["run"]]:
                self.assertEqual(state(ZIRCONIA, *wrapper, "--"), state(), (wrapper, traps))

    def test_a_wrapper_does_not_wait_for_the_server_of_its_own_binds(self):
        for wrapper in [["trace", "-o", "/dev/null"], ["run", "--leaks"]]:
            done = subprocess.run([ZIRCONIA, "run", "--memfs", "/memory", "--", ZIRCONIA, *wrapper, "ls", "-d", "/memory"],
                                  capture_output=True, timeout=60)
            self.assertEqual((done.returncode, done.stdout, done.stderr), (0, b"/memory\n", b""))


unittest.main()
