import fcntl
import json
import os
import pty
import random
import signal
import subprocess
import time
import unittest
from pathlib import Path

from support import EXAMPLES, PROGRAMS, ZIRCONIA, build, zirconia

SOAK = int(os.environ.get("SOAK", 1))
SEED = int(os.environ.get("SEED", 1))
SYSTEMS = build(PROGRAMS / "systems.c", "-lfdio")
HOSTILE_TEXT = r'"a\"\n\x1b[2J\xff"'
HOSTILE_JSON = 'a"\n\x1b[2J\\xff'


def eventually(probe):
    for _ in range(3000):
        if found := probe():
            return found
        time.sleep(0.01)
    raise AssertionError("it never happened")


def threads(system):
    return [thread for process in system["processes"] for thread in process["threads"]]


def kind(thread):
    return (thread["blocked_on"] or {}).get("kind")


def is_on_its_way(thread):
    call = (thread["blocked_on"] or {}).get("call")
    return thread["state"] == "running" or thread["in_kernel"] or call in ["futex", "read"]


def holders(peer):
    return [holder["pid"] for holder in peer["holders"]]


def memory_of(pid):
    links = Path(f"/proc/{pid}/fd").iterdir()
    return next(link for link in links if os.readlink(link) == "/memfd:zirconia (deleted)")


def committed_pages(path):
    pages, end = {}, 0
    with open(path, "rb", buffering=0) as file:
        while True:
            try:
                start = file.seek(end, os.SEEK_DATA)
            except OSError:
                return pages
            end = file.seek(start, os.SEEK_HOLE)
            pages |= {at: os.pread(file.fileno(), 4096, at) for at in range(start, end, 4096)}


class Case(unittest.TestCase):
    def launch(self, *command, **options):
        program = subprocess.Popen(command, start_new_session=True, **options)
        self.addCleanup(program.wait)
        # Until the leader has been waited for, the group's id cannot go to another.
        self.addCleanup(os.killpg, program.pid, signal.SIGKILL)
        return program.pid

    def text(self, command, pid, *flags):
        done = zirconia(command, *flags, pid)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout

    def json(self, command, pid):
        return json.loads(self.text(command, pid, "--json"))

    def once(self, pid, condition):
        def probe():
            done = zirconia("ps", "--json", pid)
            return done.returncode == 0 and condition(json.loads(done.stdout))

        eventually(probe)

    def settled(self, scene, count, *command):
        """Starts a scene, and waits until all `count` of its threads have stopped running."""
        pid = self.launch(*(command or [SYSTEMS, scene]), stderr=subprocess.DEVNULL)
        last = None

        def is_still(system):
            nonlocal last
            now = [(thread["tid"], thread["state"], thread["blocked_on"]) for thread in threads(system)]
            was, last = last, now
            return now == was and len(now) == count and not any(map(is_on_its_way, threads(system)))

        self.once(pid, is_still)
        return pid

    def stop(self, pid):
        os.kill(pid, signal.SIGSTOP)
        os.waitid(os.P_PID, pid, os.WSTOPPED)

    def needs_linux_calls(self):
        """Linux only tells those who may attach what a thread is blocked in."""
        sleeper = self.launch("sleep", "1000")
        reader = ["cat", f"/proc/{sleeper}/syscall"]
        if subprocess.run(reader, capture_output=True).returncode != 0:
            print(f"skipped: {self.id()}, as /proc/PID/syscall cannot be read")
            self.skipTest("not allowed")


class Cycles(Case):
    def deadlock(self, pid):
        self.once(pid, lambda system: system["deadlocks"])
        system = self.json("ps", pid)
        (cycle,) = system["deadlocks"]
        self.assertEqual(system["suspects"], [])
        by_tid = {thread["tid"]: thread for thread in threads(system)}
        return [by_tid[member["tid"]] for member in cycle["threads"]]

    def test_the_example(self):
        pid = self.settled(None, 2, build(EXAMPLES / "deadlock.c"))
        client, store = self.deadlock(pid)
        self.assertEqual([it["blocked_on"]["request_read"] for it in (client, store)], [True, False])
        cycle = self.text("ps", pid).split("Deadlock: a cycle of 2 threads\n")[1]
        self.assertRegex(cycle, rf'(?s)of "client" \(pid {pid}\): zx_channel_call.*held by "store"')

    def test_a_ring_is_listed_in_order_even_while_stopped(self):
        pid = self.settled("ring", 3)
        os.killpg(pid, signal.SIGSTOP)
        self.once(pid, lambda system: {it["state"] for it in system["processes"]} == {"stopped"})
        ring = self.deadlock(pid)
        callees = [holders(thread["blocked_on"]["peer"]) for thread in ring]
        self.assertEqual(callees, [[thread["tid"]] for thread in ring[1:] + ring[:1]])

    def test_a_deadline_is_mentioned(self):
        pid = self.settled("ring_with_a_deadline", 3)
        self.deadlock(pid)
        self.assertIn("a cycle of 3 threads, until a deadline passes", self.text("ps", pid))

    def test_each_kind_of_cycle(self):
        for scene, count, kinds in [
            ("ring_of_forks_that_close_nothing", 2, ["call", "call"]),
            ("threads_calling", 3, ["call", "call"]),
            ("owned_futexes", 2, ["futex", "futex"]),
            ("two_sync_mutexes", 2, ["futex", "futex"]),
            ("mutex_and_call", 2, ["call", "futex"]),
        ]:
            with self.subTest(scene):
                self.assertEqual(list(map(kind, self.deadlock(self.settled(scene, count)))), kinds)

    def test_cycles_through_glibc(self):
        self.needs_linux_calls()
        for scene, kinds in [("two_pthread_mutexes", ["mutex"] * 2), ("joining_a_caller", ["join", "call"])]:
            with self.subTest(scene):
                self.assertEqual(list(map(kind, self.deadlock(self.settled(scene, 2)))), kinds)

    def test_mere_waiting_is_no_alarm(self):
        for scene, count in [("chain", 3), ("slow_server_in_the_same_process", 2)]:
            with self.subTest(scene):
                system = self.json("ps", self.settled(scene, count))
                self.assertIn("call", map(kind, threads(system)))
                self.assertEqual((system["deadlocks"], system["suspects"]), ([], []))

    def test_a_free_thread_is_named_and_is_no_deadlock(self):
        pid = self.settled("ring_with_a_free_thread", 4)
        self.once(pid, lambda system: system["suspects"])
        system = self.json("ps", pid)
        (suspect,) = system["suspects"]
        free = [thread["tid"] for thread in threads(system) if kind(thread) == "port"]
        self.assertEqual([it["tid"] for it in suspect["unless"]], free)
        self.assertEqual((system["deadlocks"], len(suspect["threads"])), ([], 3))
        self.assertNotRegex(self.text("ps", pid), "(?i)deadlock|cycle")


class Listings(Case):
    def test_each_kind_of_wait(self):
        pid = self.settled("waits", 13)
        system = self.json("ps", pid)
        (root, inner), (own, first, second) = system["jobs"], system["processes"]
        self.assertEqual((root["parent"], inner["parent"], inner["name"]), (None, root["koid"], "inner"))
        self.assertEqual((own["pid"], own["name"], own["job"]), (pid, HOSTILE_JSON, root["koid"]))
        named = {thread["name"]: thread for thread in own["threads"]}
        on = {name: thread["blocked_on"] for name, thread in named.items()}
        for name in ["port", "futex", "interrupt", "call", "exception", "sleep"]:
            self.assertEqual((on[name]["kind"], named[name]["state"]), (name, "blocked"))

        def items(name):
            peer = lambda item: item["peer"] and holders(item["peer"])
            return [(it["type"], it["signals"], it["key"], peer(it)) for it in on[name]["items"]]

        self.assertEqual((on["one"]["kind"], on["many"]["kind"]), ("wait_one", "wait_many"))
        both = ["ZX_CHANNEL_READABLE", "ZX_CHANNEL_PEER_CLOSED"]
        self.assertEqual(items("one"), [("channel", both, None, [first["pid"]])])
        event = ("event", ["ZX_EVENT_SIGNALED"], None, None)
        self.assertEqual(items("many"), [event, ("channel", ["ZX_USER_SIGNAL_1"], None, [second["pid"]])])
        self.assertEqual(items("port"), [("channel", both[:1], 77, [first["pid"]])])
        self.assertEqual((holders(on["call"]["peer"]), on["call"]["peer"]["queued"]), ([first["pid"]], 1))
        self.assertEqual((on["futex"]["owner_tid"], holders(on["exception"])), (pid, [pid]))
        self.assertEqual(named["victim"]["state"], "suspended")
        self.assertTrue(3000e9 < named["sleep"]["timeout_ns"] <= 3600e9)
        self.assertIsNone(named["one"]["timeout_ns"])

        text = self.text("ps", pid)
        self.assertIn(f"  process {own['koid']} {HOSTILE_TEXT}, pid {pid}\n", text)
        self.assertRegex(text, rf"key 0x4d: ZX_CHANNEL_READABLE on channel \d+; .*\(pid {first['pid']}\)")
        self.assertNotIn("\x1b", text)
        self.assertEqual(self.json("handles", named["port"]["tid"])["pid"], pid)

    def test_handles(self):
        pid = self.settled("holdings", 4)
        server = self.json("ps", pid)["processes"][1]["pid"]
        handles = self.json("handles", pid)["handles"]
        of = lambda type: [handle for handle in handles if handle["type"] == type]
        client, own_server, to_server, _ = of("channel")
        self.assertEqual((own_server["queued"], client["peer"]["queued"]), (2, 2))
        self.assertEqual((client["peer"]["koid"], holders(client["peer"])), (own_server["koid"], [pid]))
        self.assertEqual(own_server["signals"], ["ZX_CHANNEL_READABLE", "ZX_CHANNEL_WRITABLE"])
        self.assertEqual(holders(to_server["peer"]), [server])
        (socket,), (fifo,), (vmo,) = of("socket"), of("fifo"), of("vmo")
        self.assertEqual((socket["queued"], socket["peer"]["closed"]), (5, True))
        (holder,) = fifo["peer"]["holders"]
        self.assertEqual((fifo["queued"], holder["pid"], holder["in_message"]), (3, server, True))
        self.assertEqual([port["queued"] for port in of("port")], [1, 0])
        self.assertEqual((vmo["name"], vmo["rights"]), (HOSTILE_JSON, ["ZX_RIGHT_READ", "ZX_RIGHT_MAP"]))
        self.assertEqual((vmo["queued"], vmo["peer"]), (None, None))

        rows = [" ".join(line.split()) for line in self.text("handles", pid).splitlines()]
        self.assertIn(f"{vmo['handle']:#010x} vmo {vmo['koid']} {HOSTILE_TEXT} - - ZERO_CHILDREN READ|MAP", rows)
        self.assertRegex("\n".join(rows), rf'3 elements \d+ in a message for "systems" \(pid {server}\)')

    def test_a_process_whose_first_thread_has_ended(self):
        pid = self.launch(SYSTEMS, "first_thread_ends")
        self.once(pid, lambda system: list(map(kind, threads(system))) == ["port"])

    def test_a_spawned_program_that_makes_no_call(self):
        pid = self.settled("spawns_a_plain_program", 2)
        self.once(pid, lambda system: kind(threads(system)[0]) == "wait_many")
        child = self.json("ps", pid)["processes"][1]
        (thread,) = child["threads"]
        self.assertEqual((thread["name"], thread["tid"]), ("initial-thread", child["pid"]))

    def test_colour_is_for_a_terminal(self):
        pid, (screen, terminal) = self.settled("chain", 3), pty.openpty()
        subprocess.run([ZIRCONIA, "ps", str(pid)], stdout=terminal, env={}, check=True)
        os.close(terminal)
        self.assertIn(b"\x1b[", os.read(screen, 4096))
        os.close(screen)


class Disturbance(Case):
    def test_a_stop_inside_a_transaction_shows_what_was_committed(self):
        pid, inside = self.launch(SYSTEMS, "juggler"), 0
        self.once(pid, lambda system: system["processes"][0]["name"] == "ready")
        while inside < 12 * SOAK:
            os.kill(pid, signal.SIGCONT)
            time.sleep(0.001)
            self.stop(pid)
            before = committed_pages(memory_of(pid))
            system, listing = self.json("ps", pid), self.json("handles", pid)
            self.assertEqual(committed_pages(memory_of(pid)), before)
            inside += threads(system)[0]["in_kernel"]
            events = sum(handle["type"] == "event" for handle in listing["handles"])
            messages = sum(handle["queued"] or 0 for handle in listing["handles"])
            self.assertIn((events, messages, listing["complete"]), [(64, 0, True), (0, 1, True)])
        print(f"{inside} stops inside a transaction")

    def test_a_busy_system(self):
        pid, rounds, complete = self.launch(SYSTEMS, "busy"), 25 * SOAK, 0
        self.once(pid, lambda system: len(system["processes"]) > 1)
        for _ in range(rounds):
            system, listing = self.json("ps", pid), self.json("handles", pid)
            self.assertEqual(system["deadlocks"], [])
            types = {handle["type"] for handle in listing["handles"]}
            self.assertTrue({"channel"} <= types <= {"channel", "job", "port"}, types)
            complete += system["complete"] + listing["complete"]
        self.assertEqual(len(self.text("ps", pid).split("job ", 1)), 2)
        print(f"{2 * rounds} looks at a busy system, {complete} of them complete")

    def test_scrambled_memory(self):
        """Whatever a race could make of the pages, this makes on purpose, in a copy."""
        pid, chance = self.settled("waits", 13), random.Random(SEED)
        self.stop(pid)
        pages = committed_pages(memory_of(pid))
        copy = os.memfd_create("zirconia", os.MFD_ALLOW_SEALING)
        self.addCleanup(os.close, copy)
        os.ftruncate(copy, 1 << 62)
        fcntl.fcntl(copy, fcntl.F_ADD_SEALS, fcntl.F_SEAL_SHRINK)
        holder = self.launch("sleep", "1000", pass_fds=[copy])
        for at, page in pages.items():
            pages[at] = memoryview(page).cast("I").tolist()
            pages[at] = [holder if word == pid else word for word in pages[at]]
        places = [at + 4 * index for at, page in pages.items() for index, word in enumerate(page) if word]
        places = [place for place in places if 64 <= place < 1 << 32]
        word_at = lambda place: pages[place & ~4095][place % 4096 // 4].to_bytes(4, "little")
        for at, page in pages.items():
            os.pwrite(copy, b"".join(word.to_bytes(4, "little") for word in page), at)
        self.assertEqual(len(self.json("ps", holder)["processes"]), 3)

        rounds, shown = 6 * SOAK, 0
        for _ in range(rounds):
            damaged = chance.sample(places, len(places) // 50)
            for place in damaged:
                os.pwrite(copy, chance.choice([word_at(chance.choice(places)), chance.randbytes(4)]), place)
            done = zirconia(*chance.choice([["ps"], ["handles"], ["ps", "--json"]]), holder)
            self.assertIn(done.returncode, [0, 1], done.stderr)
            self.assertNotIn("panicked", done.stderr)
            shown += done.returncode == 0
            for place in damaged:
                os.pwrite(copy, word_at(place), place)
        print(f"{rounds} scrambled systems, {shown} of them listed")


class BadInput(Case):
    def refused(self, pid, pattern, **options):
        for command in ["ps", "handles"]:
            done = zirconia(command, "--json", pid, **options)
            self.assertEqual((done.returncode, done.stdout), (1, ""))
            self.assertRegex(done.stderr, f"^zirconia: .*{pattern}.*\n$")

    def loaded(self, *command, **options):
        pid = self.launch(*command, **options)
        eventually(lambda: "libzircon" in Path(f"/proc/{pid}/maps").read_text())
        return pid

    def test_no_pid(self):
        self.refused(2**31 - 1, "there is no process 2147483647: `pidof")
        for pid in ["0", "-1", "name", "99999999999"]:
            self.assertEqual(zirconia("ps", "--", pid).returncode, 2)

    def test_ended(self):
        pid = self.launch("true")
        os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
        self.refused(pid, "has ended")

    def test_plain_program(self):
        self.refused(self.launch("sleep", "1000"), r'\("sleep"\) is not a Zirconia process: give the pid')

    def test_no_call_yet(self):
        self.refused(self.loaded(SYSTEMS, "no_call"), "has made no Zircon call yet: try again")

    def test_a_wrapper_leads_to_its_child(self):
        pid = self.loaded(SYSTEMS, "forks_off")
        child = eventually(lambda: Path(f"/proc/{pid}/task/{pid}/children").read_text().strip())
        self.once(child, threads)
        self.refused(pid, f"has made no Zircon call yet: try pid {child}")

    def test_another_version(self):
        memory = os.memfd_create("zirconia", os.MFD_ALLOW_SEALING)
        self.addCleanup(os.close, memory)
        os.write(memory, b"zirconia0123456789abcdef".ljust(4096, b"\0"))
        fcntl.fcntl(memory, fcntl.F_ADD_SEALS, fcntl.F_SEAL_SHRINK)
        pid = self.loaded(SYSTEMS, "no_call", pass_fds=[memory])
        self.refused(pid, "another version of Zirconia, /.*/libzircon.so.1: use the `zirconia`")

    def test_users(self):
        as_nobody = {"user": 65534, "group": 65534}
        is_runnable = lambda path: subprocess.run(["test", "-x", path], **as_nobody).returncode == 0
        if os.getuid() != 0 or not is_runnable(ZIRCONIA):
            print(f"skipped: {self.id()}, as it cannot run the command as another user")
            self.skipTest("one user")
        self.refused(self.settled("chain", 3), r"another user \(uid 0\): run this", **as_nobody)
        SYSTEMS.parent.chmod(0o755)
        pid = self.launch(SYSTEMS, "ring", **as_nobody)
        eventually(lambda: "Deadlock" in zirconia("ps", pid, **as_nobody).stdout)


unittest.main()
