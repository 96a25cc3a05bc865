import os
import re
import resource
import signal
import socket
import subprocess
import sys
import unittest

from support import BUILT, EXAMPLES, PREFIX, PROGRAMS, ZIRCONIA, build, zirconia

HANDLES = build(PROGRAMS / "handles.c", "-lfdio", "-ldl")
HOSTILE = r'"a\"\n\x1b[2J\xff"'
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def at(mark, file="handles.c"):
    """A pattern for the place in a stack of the line with that mark."""
    lines = (PROGRAMS / file).read_text().splitlines()
    (number,) = [number for number, line in enumerate(lines, 1) if line.endswith(f"// line: {mark}")]
    return rf" at \S*{file}:{number}\n"


def stack(call, function, mark):
    return f"    #0 {call}\n    #1 {function}{at(mark)}"


MADE = stack("zx_event_create", "make_event", "event")
CLOSED = stack("zx_handle_close", "close_it", "close")
USED = stack("zx_object_signal", "use", "use")


class Case(unittest.TestCase):
    def checked(self, flags, *command, status=1):
        done = zirconia("run", *flags.split(), "--", *command)
        self.assertEqual(done.returncode, status, done.stderr)
        self.output = done.stdout
        return done.stderr


class Clean(Case):
    BOTH = "--leaks --bad-handles"

    def test_keeps_its_exit_code(self):
        self.assertEqual(self.checked(self.BOTH, HANDLES, "clean", status=7), "")
        self.assertEqual(self.checked(self.BOTH, "sh", "-c", "exit 3", status=3), "")
        self.assertIn("command not found", self.checked(self.BOTH, "no-such-program", status=127))

    def test_what_libfdio_holds(self):
        self.assertEqual(self.checked(f"{self.BOTH} --memfs /memory", HANDLES, "descriptors", status=0), "")

    def test_a_killed_process_has_had_no_chance_to_close_any(self):
        self.assertEqual(self.checked(self.BOTH, HANDLES, "killed_child", status=0), "")
        self.assertEqual(self.checked(self.BOTH, HANDLES, "leak_and_crash", status=-signal.SIGTERM), "")

    def test_exit_stays_safe_in_a_signal_handler(self):
        self.assertEqual(self.checked(self.BOTH, HANDLES, "child_exits_in_handler", status=0), "")

    def test_each_check_is_off_unless_asked_for(self):
        self.assertEqual(self.checked("--bad-handles", HANDLES, "one_leak", status=0), "")
        self.assertEqual(self.checked("--leaks", HANDLES, "double_close", status=0), "")
        self.assertEqual(self.output, "went on\n")

    def test_the_example_realm_and_its_manager(self):
        os.environ["XDG_STATE_HOME"] = str(BUILT)
        realm = [ZIRCONIA, "component", "run", EXAMPLES / "realm/meta/root.cml"]
        self.assertNotIn("zirconia:", self.checked(self.BOTH, *realm, status=0))

    def test_cpp(self):
        flags = [f"-I{PREFIX}/include/zirconia/cpp", "-lzirconia-cpp", "-lfdio"]
        program = build(PROGRAMS / "objects.cc", *flags)
        self.assertEqual(self.checked(self.BOTH, program, status=0), "")
        report = self.checked(self.BOTH, program, "leak")
        self.assertRegex(report, r"\(anonymous namespace\)::Holder::Holder\(\)" + at("constructor", "objects.cc"))


class Leaks(Case):
    def test_made_duplicated_and_received(self):
        report = self.checked("--leaks", HANDLES, "leaks")
        self.assertRegex(report, rf"^zirconia: {re.escape(HOSTILE)} \(pid \d+\) leaked 1002 handles\n")
        self.assertRegex(report, "1000 handles made by:\n" + stack("zx_vmo_create", "leaks", "loop"))
        self.assertRegex(report, "1 handle made by:\n" + stack("zx_handle_duplicate", "leaks", "duplicate"))
        self.assertRegex(report, "1 handle made by:\n" + stack("zx_channel_read", "leaks", "read"))
        self.assertIn(f" {HOSTILE})\n  - and 996 more\n", report)
        self.assertTrue(report.endswith("zirconia: failed: 1002 handles leaked in 1 process\n"))
        self.assertNotIn("\x1b", report)

    def test_in_every_process_however_it_starts_and_exits(self):
        for command in [
            *([HANDLES, f"leak_{how}"] for how in ["in_fork", "in_child", "in_orphan", "after_exec"]),
            [HANDLES, "leak_and_process_exit"],
            ["env", "-i", HANDLES, "one_leak"],
            [sys.executable, "-c", f"import subprocess; subprocess.run(['{HANDLES}', 'one_leak'], env={{}})"],
        ]:
            with self.subTest(command):
                report = self.checked("--leaks", *command)
                self.assertRegex(report, MADE)
                self.assertIn("failed: 1 handle leaked in 1 process\n", report)

    def test_the_first_call_counts_with_the_rest(self):
        self.assertIn("\n  3 handles made by:\n", self.checked("--leaks", HANDLES, "three_leaks"))

    def test_separate_systems_add_up(self):
        report = self.checked("--leaks", "sh", "-c", f"{HANDLES} one_leak & {HANDLES} one_leak")
        self.assertIn("failed: 2 handles leaked in 2 processes\n", report)

    def test_a_failure_of_its_own_is_kept(self):
        self.assertRegex(self.checked("--leaks", HANDLES, "leak_and_fail", status=9), MADE)

    def test_handles_that_libfdio_gave_away(self):
        report = self.checked("--leaks", HANDLES, "leaks_from_fdio")
        calls = re.findall(r"#0 (\w+)\n    #1 (?:leaks_from_fdio|spawn) ", report)
        wanted = ["fdio_fd_transfer", "fdio_get_vmo_copy", "fdio_pipe_half", "fdio_spawn_etc"]
        self.assertEqual(sorted(calls), wanted, report)
        self.assertIn("failed: 4 handles", report)

    def test_an_unloaded_library_still_has_its_lines(self):
        plugin = build(PROGRAMS / "plugin.c", "-shared", "-fPIC")
        report = self.checked("--leaks", HANDLES, "leak_in_unloaded_library", plugin)
        self.assertRegex(report, "#1 leak_in_plugin" + at("plugin", "plugin.c"))

    def test_without_debug_information(self):
        for flag, frame in [("--strip-debug", "make_event in bare"), ("--strip-all", r"bare\+0x\w+")]:
            subprocess.run(["strip", flag, HANDLES, "-o", BUILT / "bare"], check=True)
            self.assertRegex(self.checked("--leaks", BUILT / "bare", "one_leak"), f"#1 {frame}\n")


class BadHandles(Case):
    def offence(self, scene):
        report = self.checked("--bad-handles", HANDLES, scene)
        self.assertEqual(self.output, "")
        self.assertTrue(report.endswith("zirconia: failed: 1 process used a bad handle\n"), report)
        return report

    def test_double_close(self):
        report = self.offence("double_close")
        self.assertRegex(report, r'^zirconia: "handles" \(pid \d+\): double close of handle 0x\w+ \(event \d+\)')
        self.assertRegex(report, 'Thread "initial-thread" called:\n' + stack("zx_handle_close", "double_close", "again"))
        self.assertRegex(report, "It was closed in:\n" + CLOSED)
        self.assertRegex(report, "It was made by:\n" + MADE)

    def test_use_after_close(self):
        for how in ["after_close", "after_its_slot_is_reused", "after_another_thread_closed", "after_the_parent_closed", "in_child"]:
            with self.subTest(how):
                report = self.offence(f"use_{how}")
                self.assertRegex(report, f"(?s)use after close.*called:\n{USED}.*closed in:\n{CLOSED}")

    def test_use_after_it_was_consumed(self):
        for scene, call, mark in [
            ("use_after_transfer", "zx_channel_write", "transfer"),
            ("use_after_failed_transfer", "zx_channel_write", "failed"),
            ("use_after_replace", "zx_handle_replace", "replace"),
        ]:
            with self.subTest(scene):
                self.assertRegex(self.offence(scene), f"(?s){USED}.*consumed, in:\n{stack(call, scene, mark)}")

    def test_a_value_with_no_history(self):
        for scene in ["use_of_garbage", "use_long_after"]:
            self.assertRegex(self.offence(scene), f"(?s)bad handle 0x.*{USED}.*never a handle")


class Outliving(Case):
    def test_another_user_who_takes_the_name_of_the_socket_is_told_nothing(self):
        if os.geteuid() != 0:
            print(f"skipped: {self.id()}, as it takes root to be two users")
            return
        self.checked("--leaks", sys.executable, "-Sc", "from resource import *; print(getrlimit(RLIMIT_RSS)[0])", status=0)
        stale = int(self.output)
        with socket.socket(socket.AF_UNIX) as stranger:
            stranger.bind(f"\0zirconia-checks-{stale % (1 << 48):x}")
            os.seteuid(65534)
            stranger.listen()
            os.seteuid(0)
            stranger.settimeout(60)
            inherit = lambda: resource.setrlimit(resource.RLIMIT_RSS, (stale, -1))
            with subprocess.Popen([HANDLES, "one_leak"], preexec_fn=inherit, stderr=subprocess.PIPE) as program:
                with stranger.accept()[0] as connection:
                    self.assertEqual(connection.recv(1), b"")
                self.assertIn(b"1 of its handles leaked, but", program.stderr.read())


class Example(Case):
    def test_both_bugs_are_found(self):
        program = build(EXAMPLES / "leak.c", "-O2", "-fno-optimize-sibling-calls")
        self.assertRegex(self.checked("--leaks", program), r"#0 zx_channel_read\n    #1 serve_request at")
        self.assertRegex(self.checked("--bad-handles", program), r"#0 zx_channel_write\n    #1 send_request at")

    def test_under_address_sanitizer(self):
        try:
            program = build(EXAMPLES / "leak.c", "-fsanitize=address")
            environment = os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}
            subprocess.run([program], env=environment, capture_output=True, check=True)
        except subprocess.CalledProcessError:
            print(f"skipped: {self.id()}, as AddressSanitizer does not work here")
            return
        done = zirconia("run", "--leaks", "--memfs", "/memory", "--", program, env=environment)
        self.assertRegex(done.stderr, r"#0 zx_channel_read\n    #1 serve_request at")


unittest.main()
