"""What `zirconia trace` shows, and that the program it traces behaves as it would without."""

import collections
import ctypes
import hashlib
import json
import os
import pty
import random
import re
import resource
import signal
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path
from subprocess import PIPE

PREFIX = Path(os.environ["PREFIX"])
PROGRAMS = Path(__file__).resolve().parent / "programs"
SEED, SOAK = int(os.environ.get("SEED", 1)), int(os.environ.get("SOAK", 1))
SCRATCH = tempfile.TemporaryDirectory()
SUBJECT = SCRATCH.name + "/subject"
TRACE = [PREFIX / "bin/zirconia", "trace"]
LINE = re.compile(r"\d+\.\d{6} (.+?) (\d+):(\d+) (zx_\w+\(.*?)( <[\d.]+m?s>)?")
Line = collections.namedtuple("Line", "name pid tid text")


def setUpModule():
    os.chdir(SCRATCH.name)
    subprocess.run(
        [os.environ.get("CC", "cc"), "-Wall", "-Wextra", "-Werror", "-D_GNU_SOURCE",
         PROGRAMS / "subject.c", "-o", SUBJECT, f"-I{PREFIX}/include", f"-L{PREFIX}/lib",
         f"-Wl,-rpath,{PREFIX}/lib", "-lfdio", "-lzircon"], check=True)


def run(*words, **options):
    return subprocess.run([*TRACE, *words], capture_output=True, text=True, timeout=60 * SOAK, **options)


def start(*words):
    return subprocess.Popen([*TRACE, *words], stdin=PIPE, stdout=PIPE, stderr=PIPE, text=True)


def parse(line):
    """Without what varies: the time, the values of handles, and koids."""
    name, pid, tid, text, _ = LINE.fullmatch(line.rstrip("\n")).groups()
    return Line(name, int(pid), int(tid), re.sub(r"0x[0-9a-f]+<(\w+):\d+>", r"<\1>", text))


def finished(stderr):
    """Any call can look blocked for a while on a busy machine."""
    lines = (line for line in stderr.splitlines() if not line.startswith("zirconia: "))
    return [parse(line) for line in lines if not line.endswith("(blocked)")]


def marks(lines):
    found = ((line, re.match(r"zx_port_cancel_key.*key=(\w+)", line.text)) for line in lines)
    return [(int(key[1], 0), line) for line, key in found if key]


class Test(unittest.TestCase):
    maxDiff = None

    def trace(self, *words, status=0, **options):
        result = run(*words, **options)
        self.assertEqual(result.returncode, status, result.stderr[-2000:])
        return finished(result.stderr)

    def assert_like(self, lines, patterns):
        """A pattern is the text itself, with `@` for what varies."""
        self.assertEqual(len(lines), len(patterns), lines)
        for line, pattern in zip(lines, patterns):
            self.assertRegex(line, "^" + re.escape(pattern).replace("@", ".+") + "$")


class Lines(Test):
    def test_each_call_has_one_line_with_names_for_its_values(self):
        result = run("--", SUBJECT, "values")
        self.assertEqual((result.returncode, result.stdout), (3, "done\n"))
        self.assert_like([line.text for line in finished(result.stderr)], [
            "zx_clock_get_monotonic() = @",
            "zx_channel_create(options=0) = ZX_OK (out0=<channel>, out1=<channel>)",
            "zx_event_create(options=0) = ZX_OK (out=<event>)",
            "zx_handle_duplicate(handle=<event>, rights=ZX_RIGHT_TRANSFER|ZX_RIGHT_WAIT) = ZX_OK (out=<event>)",
            'zx_channel_write(handle=<channel>, options=ZX_CHANNEL_WRITE_USE_IOVEC, bytes="hello", '
            "num_bytes=2, handles=[<event>], num_handles=1) = ZX_OK",
            "zx_port_create(options=0) = ZX_OK (out=<port>)",
            "zx_object_wait_async(handle=<channel>, port=<port>, key=0x9, signals=ZX_CHANNEL_READABLE, "
            "options=ZX_WAIT_ASYNC_ONCE) = ZX_OK",
            "zx_port_wait(handle=<port>, deadline=ZX_TIME_INFINITE) = ZX_OK (packet={key: 0x9, "
            "type: ZX_PKT_TYPE_SIGNAL_ONE, status: ZX_OK, signal: {trigger: ZX_CHANNEL_READABLE, "
            "observed: ZX_CHANNEL_READABLE|ZX_CHANNEL_WRITABLE, count: 1, timestamp: 0}})",
            "zx_channel_read(handle=<channel>, options=0, num_bytes=1, num_handles=0) = "
            "ZX_ERR_BUFFER_TOO_SMALL (actual_bytes=5, actual_handles=1)",
            "zx_channel_read(handle=<channel>, options=0, num_bytes=32, num_handles=1) = ZX_OK "
            '(bytes="hello", handles=[<event>], actual_bytes=5, actual_handles=1)',
            "zx_object_signal(handle=<event>, clear_mask=0, set_mask=ZX_EVENT_SIGNALED|ZX_USER_SIGNAL_1) = ZX_OK",
            "zx_object_wait_one(handle=<channel>, signals=ZX_CHANNEL_READABLE|ZX_CHANNEL_PEER_CLOSED, "
            "deadline=0) = ZX_ERR_TIMED_OUT (observed=ZX_CHANNEL_WRITABLE)",
            "zx_object_wait_many(items=[{handle: <event>, waitfor: ZX_EVENT_SIGNALED, pending: 0}], "
            "num_items=1, deadline=0) = ZX_OK (items=[{handle: <event>, waitfor: ZX_EVENT_SIGNALED, "
            "pending: ZX_EVENT_SIGNALED|ZX_USER_SIGNAL_1}])",
            "zx_object_get_info(handle=<event>, topic=ZX_INFO_HANDLE_BASIC, buffer_size=32) = ZX_OK "
            "(buffer=[{koid: @, rights: ZX_RIGHT_TRANSFER|ZX_RIGHT_WAIT, type: ZX_OBJ_TYPE_EVENT, "
            "related_koid: 0}], actual=1, avail=1)",
            "zx_vmo_create(size=4096, options=ZX_VMO_RESIZABLE) = ZX_OK (out=<vmo>)",
            f"zx_vmo_write(handle=<vmo>, buffer=<01020000{' 00000000' * 15}>...936 more, offset=0, "
            "buffer_size=1000) = ZX_OK",
            "zx_vmar_map(handle=<vmar>, options=ZX_VM_ALIGN_64KB|ZX_VM_PERM_READ|ZX_VM_ALLOW_FAULTS, "
            "vmar_offset=0, vmo=<vmo>, vmo_offset=0, len=4096) = ZX_OK (mapped_addr=0x@0000)",
            'zx_channel_write_etc(handle=<channel>, options=0, bytes="", num_bytes=0, handles=[{operation: '
            "ZX_HANDLE_OP_DUPLICATE, handle: <event>}], num_handles=1) = ZX_OK",
            "zx_channel_read_etc(handle=<channel>, options=0, num_bytes=0, num_handles=1) = ZX_OK (bytes=\"\", "
            "handles=[{handle: <event>, rights: ZX_DEFAULT_EVENT_RIGHTS}], actual_bytes=0, actual_handles=1)",
            "zx_vcpu_kick(handle=<event>) = ZX_ERR_NOT_SUPPORTED",
            "zx_futex_wait(value_ptr=0x@, current_value=1, new_futex_owner=ZX_HANDLE_INVALID, "
            "deadline=@) = ZX_ERR_TIMED_OUT",
            "zx_handle_close(handle=<channel>) = ZX_OK",
            "zx_handle_close(handle=0x@) = ZX_ERR_BAD_HANDLE",
            "zx_process_exit(retcode=3) = ? (does not return)",
        ])

    def test_bad_pointers_stay_statuses(self):
        lines = self.trace("--", SUBJECT, "bad_pointers")[1:]
        self.assertEqual(len(lines), 8)
        for line in lines:
            self.assertRegex(line.text, r"=0x(1008|7f\w+).* = ZX_ERR_INVALID_ARGS$")

    def test_a_pager_hears_only_from_the_call_itself(self):
        self.assert_like([line.text for line in self.trace("--only=channel_write", SUBJECT, "paging")],
                         ["@ bytes=0x@ = ZX_ERR_INVALID_ARGS", '@ bytes="paged", @ = ZX_OK'])

    def test_only_selects_by_name(self):
        lines = self.trace("--only", "handle_close,zx_*_wait", "--only=vcpu", SUBJECT, "values", status=3)
        self.assertEqual([line.text.split("(")[0] for line in lines],
                         ["zx_port_wait", "zx_vcpu_kick", "zx_futex_wait"] + ["zx_handle_close"] * 2)

    def test_full_shows_whole_buffers_and_output_goes_to_a_file(self):
        self.assertEqual(self.trace("--full", "-o", "out", "--only=vmo_write", SUBJECT, "values", status=3), [])
        self.assertIn(f"<01020000{' 00000000' * 249}>, ", Path("out").read_text())

    def test_names_are_escaped_and_closed_descriptors_change_nothing(self):
        lines = self.trace("--perfetto", "t.json", SUBJECT, "hostile")
        self.assertIn(r'value="a\"\n\x1b[2J\xff"', lines[0].text)
        self.assertEqual(marks(lines)[0][1].name, r'a"\n\x1b[2J\xff/t\r')
        events = json.loads(Path("t.json").read_text())["traceEvents"]
        names = [event["args"]["name"] for event in events if event["name"] == "process_name"]
        self.assertEqual(names[-1], 'a"\n\x1b[2J\\xff')

    def test_colour_is_only_for_a_terminal_that_wants_it(self):
        for variables, is_coloured in [({}, True), ({"NO_COLOR": "1"}, False), ({"TERM": "dumb"}, False)]:
            screen, terminal = pty.openpty()
            subprocess.run([*TRACE, "--perfetto=t.json", SUBJECT, "marked", "1"], stderr=terminal, env=variables, check=True)
            self.assertEqual(b"\x1b[" in os.read(screen, 4096), is_coloured)
            self.assertNotIn("u001b", Path("t.json").read_text())
            os.close(screen), os.close(terminal)

    def test_errors_say_what_is_wrong_and_run_nothing(self):
        Path("bad.fidl").write_text("library bad; type T = struct { a missing; };")
        for words, status, complaint in [
            (["--fidl", "none.fidl", "--", "echo"], 1, "--fidl: none.fidl: No such file"),
            (["--fidl", "bad.fidl", "--", "echo"], 1, "bad.fidl:1:"),
            (["--perfetto", "no/t.json", "echo"], 1, "cannot write no/t.json"),
            (["no-such-program"], 127, "command not found"),
            (["./bad.fidl"], 126, "Permission denied"),
            (["--only", "chanel", "true"], 0, '"chanel" matches no system call'),
            (["-o", "/dev/full", SUBJECT, "marked", "1"], 1, "cannot write /dev/full: No space"),
        ]:
            result = run(*words)
            self.assertEqual((result.returncode, result.stdout), (status, ""), words)
            self.assertIn(complaint, result.stderr)


class Processes(Test):
    def test_every_descendant_is_traced(self):
        lines = self.trace("env", "-i", SUBJECT, "family")
        keys, (first, forked, replaced, spawned, _, orphan) = zip(*marks(lines))
        self.assertEqual(keys, (1, 2, 3, 4, 5, 6))
        self.assertEqual(forked.pid, replaced.pid)
        self.assertEqual(len({first.pid, forked.pid, spawned.pid, orphan.pid}), 4)
        self.assertEqual((first.name, spawned.name), ("subject", "kid"))
        self.assertEqual([line.text for line in lines if line.name == "raw/bare"],
                         ["zx_process_exit(retcode=0) = ? (does not return)"])

    def test_components_are_traced(self):
        realm = PROGRAMS.parents[2] / "examples-c/realm"
        lines = self.trace("--fidl", realm / "greeter.fidl", "--only", "Greeter.Greet", "--", TRACE[0],
                           "component", "run", "--state", "state", realm / "meta/root.cml")
        greetings = [(line.name, *re.search(r'(\w+) example.realm/Greeter.Greet[^{]*{\w+: "(.*?)"', line.text).groups())
                     for line in lines]
        self.assertCountEqual(greetings, [
            step for name in ["client", "parent"] for step in [
                ("/pkg/bin/client", "request", name),
                ("/pkg/bin/server", "request", name),
                ("/pkg/bin/server", "response", f"Hello, {name}!")]])

    def test_a_blocked_call_is_shown_and_so_is_its_end(self):
        for ending in [signal.SIGTERM, signal.SIGKILL]:
            with start("--only", "wait_one,channel_call", SUBJECT, "hang") as tracer:
                wait = parse(tracer.stderr.readline())
                self.assertRegex(wait.text, r"^zx_object_wait_one\(.*ZX_USER_SIGNAL_0.* = \? \(blocked\)$")
                tracer.stdin.close()
                self.assertRegex(parse(tracer.stderr.readline()).text, r"^zx_object_wait_one.* = ZX_OK")
                self.assertRegex(tracer.stderr.readline(), r'anybody there\?".* = \? \(blocked\)$')
                # The tracer passes a signal on if it can catch it.
                os.kill(tracer.pid if ending == signal.SIGTERM else wait.pid, ending)
                self.assertRegex(tracer.stderr.read(), r"^.* zx_channel_call.*never returned: the process ended.*\n$")
                self.assertEqual(tracer.wait(), -ending)

    def test_nothing_is_lost_in_a_flood(self):
        # This is more than the tracer's memory holds.
        count = 5000 * SOAK
        with start(SUBJECT, "flood", str(count)) as tracer:
            self.assertEqual(tracer.stdout.readline(), "ready\n")
            stdout, stderr = tracer.communicate("\n")
        by_thread = collections.defaultdict(list)
        for key, line in marks(finished(stderr))[1:]:
            by_thread[line.tid].append(key)
        self.assertEqual((tracer.returncode, stdout), (0, "done\n"))
        self.assertEqual(list(by_thread.values()), [list(range(1, count + 1))] * 4)

    def test_killed_processes_damage_nothing(self):
        rounds = 20 * SOAK
        result = run("--only=cancel_key", SUBJECT, "massacre", str(rounds))
        self.assertNotIn("zirconia:", result.stderr)
        self.assertEqual([key for key, _ in marks(finished(result.stderr))], list(range(1, rounds + 1)))

    def test_the_program_outlives_a_killed_tracer(self):
        with start(SUBJECT, "flood", "20000") as tracer:
            self.assertEqual(tracer.stdout.readline(), "ready\n")
            tracer.send_signal(signal.SIGSTOP)
            tracer.stdin.close()
            tracer.kill()
            self.assertEqual(tracer.stdout.read(), "done\n")

    def test_the_program_outlives_the_reader_of_the_trace(self):
        with start(SUBJECT, "flood", "100") as tracer:
            tracer.stderr.close()
            tracer.stdin.close()
            self.assertEqual((tracer.stdout.read(), tracer.wait()), ("ready\ndone\n", 0))

    def test_memory_that_others_may_write_is_not_taken_for_a_tracer(self):
        libc, LOCKS, IPC_SET, IPC_STAT = ctypes.CDLL(None), 10, 1, 2
        with start("sh", "-c", 'echo; while read key; do "$0" marked $key; echo; done', SUBJECT) as tracer:
            tracer.stdout.readline()
            segment, record = resource.prlimit(tracer.pid, LOCKS)[0] & 0xFFFFFFFF, (ctypes.c_uint32 * 64)()
            self.assertEqual(libc.shmctl(segment, IPC_STAT, record), 0)
            for key, (owner, mode) in enumerate([(record[1], 0o606), (record[1] + 1, 0o600), (record[1], 0o600)]):
                record[1], record[5] = owner, mode
                self.assertEqual(libc.shmctl(segment, IPC_SET, record), 0)
                print(key, file=tracer.stdin, flush=True)
                tracer.stdout.readline()
            self.assertEqual([key for key, _ in marks(finished(tracer.communicate()[1]))], [2])
        self.assertEqual(libc.shmctl(segment, IPC_STAT, record), -1)

    def test_a_signal_stops_the_wait_for_survivors(self):
        script = 'trap "exit 4" USR1; exec 3<&0; "$0" hang <&3 & wait'
        with start("--only=wait_one", "sh", "-c", script, SUBJECT) as tracer:
            pidfd = os.pidfd_open(parse(tracer.stderr.readline()).pid)
            tracer.send_signal(signal.SIGUSR1)
            self.assertIn("still tracing", tracer.stderr.readline())
            tracer.terminate()
            self.assertIn("never returned: tracing stopped", next(line for line in tracer.stderr if "zx_" in line))
            self.assertEqual(tracer.wait(), 4)
            signal.pidfd_send_signal(pidfd, signal.SIGKILL)
            os.close(pidfd)


def message(method, body=b"", txid=0, way=">", handles=0):
    if isinstance(method, str):
        name = method if "/" in method else "test.shapes/Canvas." + method
        method = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "little") & ~(1 << 63)
    return f"{way}{handles}" + (struct.pack("<IBBBBQ", txid, 2, 0, 0, 1, method) + body).hex()


HERE = 2**64 - 1
DRAWING = struct.pack("<QIHH QQ QQ8s IHH IHH IHH IHH QQ hxxf", 2, 24, 0, 0, 4, HERE, 2, HERE, b"\x1bx",
                      7, 0, 1, 24, 0, 0, 2**32 - 1, 1, 1, 5, 0, 1, 1, HERE, -3, 0.5)


class Fidl(Test):
    def read(self, *messages, options=("--fidl", PROGRAMS)):
        """What is shown of each message, which must be the same at both its ends."""
        lines = self.trace(*options, "--only=channel_write,channel_read", "--", SUBJECT, "messages", *messages)
        shown = [re.search(r"[ (]bytes=(.*?), (num_bytes=|handles=\[|actual_bytes=)", line.text)[1] for line in lines]
        self.assertEqual(shown[::2], shown[1::2])
        return shown[::2]

    def test_each_kind_of_message(self):
        self.assertEqual(self.read(
            message("Ping", txid=1),
            message("Add", struct.pack("<ii", 2, -3), txid=2),
            message("Ping", txid=1, way="<"),
            message("Add", struct.pack("<QIHHq", 1, 8, 0, 0, -1), txid=2, way="<"),
            message("Add", struct.pack("<QiHH", 2, -14, 0, 1), txid=3, way="<"),
            message("Draw", DRAWING, handles=1),
            message("OnText", struct.pack("<QQ", 304, HERE) + b"a" * 304, way="<"),
            message(HERE, struct.pack("<ixxxx", -24), way="<"),
        ), [
            "request test.shapes/Canvas.Ping txid=0x1",
            "request test.shapes/Canvas.Add txid=0x2 {a: 2, b: -3}",
            "response test.shapes/Canvas.Ping txid=0x1",
            "response test.shapes/Canvas.Add txid=0x2 {sum: -1}",
            "response test.shapes/Canvas.Add txid=0x3 {err: ZX_ERR_OUT_OF_RANGE}",
            r'request test.shapes/Canvas.Draw {fill: {pattern: "\x1bx"}, options: {style: BOLD|THIN|0x4, '
            'corners: [{x: -3, y: 0.5}], done: <event>, #4: <05000000>}}',
            f'event test.shapes/Canvas.OnText {{text: "{"a" * 256}"...48 more}}',
            "epitaph ZX_ERR_PEER_CLOSED",
        ])

    def test_bundled_libraries_need_no_option(self):
        shown = self.read(message("fuchsia.io/File.Resize", struct.pack("<Q", 9), txid=1), message("Ping"), options=())
        self.assert_like(shown, ["request fuchsia.io/File.Resize txid=0x1 {length: 9}", "unknown method 0x@ <00000000 02000001 @>"])

    def test_what_is_wrong_with_a_message_is_said(self):
        cases = {
            "too few bytes": message("Add", txid=1),
            "too many bytes": message("Ping", bytes(8), txid=1),
            "too few handles": message("Draw", DRAWING),
            "too many handles": message("Draw", DRAWING, handles=2),
            "invalid UTF-8": message("OnText", struct.pack("<QQ8s", 1, HERE, b"\xff")),
            "padding that is not zero": message("OnText", struct.pack("<QQ8s", 1, HERE, b"ab")),
            "a length is out of bounds": message("OnText", struct.pack("<QQ", HERE, HERE)),
            "nested too deeply": message("Link", struct.pack("<Q", HERE) * 5000 + bytes(8)),
        }
        for fault, shown in zip(cases, self.read(*cases.values())):
            self.assertRegex(shown, rf"^malformed \w+ test.shapes/\S+ .*\({fault}\) <")
            self.assertLess(len(shown), 300)

    def test_no_message_upsets_the_tracer(self):
        chance = random.Random(SEED)
        for _ in range(SOAK):
            mutants = [bytearray(DRAWING) for _ in range(500)]
            for body in mutants:
                for _ in range(chance.randint(1, 3)):
                    body[chance.randrange(len(body))] = chance.choice([0, 1, 2, 8, 255, chance.randrange(256)])
            shown = self.read(*(message("Draw", body, handles=1) for body in mutants))
            self.assertEqual({text.split()[0] for text in shown}, {"request", "malformed"})


class Timeline(Test):
    def arrows(self, *words):
        self.trace("--perfetto", "t.json", *words)
        events = json.loads(Path("t.json").read_text())["traceEvents"]

        def call_at(point):
            [call] = [it for it in events if it.get("cat") == "syscall" and it["tid"] == point["tid"]
                      and it["ts"] < point["ts"] < it["ts"] + it["dur"]]
            return call

        def label(call):
            # A transaction id makes a message look binary.
            data = [text[1:-1] if text[0] == '"' else bytes.fromhex(text[1:-1]).decode("latin-1")
                    for text in call["args"].values() if text[0] in '"<']
            return " ".join([call["name"][3:], *(text[-4:] for text in data)])

        starts = {it["id"]: it for it in events if it["ph"] == "s"}
        pairs = [(starts.pop(it["id"]), it) for it in events if it["ph"] == "f"]
        self.assertEqual(starts, {})
        for write, read in pairs:
            # Perfetto would turn the arrow round if the innermost slice at its head began first.
            heads = [it["ts"] for it in events if it["ph"] == "X" and it["tid"] == read["tid"] and it["ts"] < read["ts"]]
            self.assertLess(call_at(write)["ts"], max(heads))
            self.assertNotEqual(write["pid"], read["pid"])
        return [" -> ".join(label(call_at(point)) for point in pair) for pair in pairs]

    def test_an_arrow_leads_from_each_write_to_its_read(self):
        expected = [
            "channel_write one -> channel_read one",
            "channel_write two -> channel_read two",
            "channel_call ping pong -> channel_read ping",
            "socket_write ab -> socket_read abc",
            "socket_write cd -> socket_read abc",
            "socket_write cd -> socket_read d",
            "fifo_write efgh -> fifo_read efgh",
            "port_queue -> port_wait",
            "channel_write pong -> channel_call ping pong",
        ]
        self.assertEqual(self.arrows(SUBJECT, "traffic"), expected)
        # Two systems use the same koids.
        both = self.arrows("sh", "-c", '"$0" traffic & "$0" traffic; wait', SUBJECT)
        self.assertEqual(sorted(both), sorted(expected * 2))
        self.assertEqual(self.arrows("--only=fifo,channel_write", SUBJECT, "traffic"), expected[6:7])


unittest.main()
