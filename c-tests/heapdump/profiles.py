import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

from pprof import Profile

PREFIX = Path(os.environ["PREFIX"])
SOURCES = Path(__file__).resolve().parent / "programs"
SCRATCH = tempfile.TemporaryDirectory()
BUILT = Path(SCRATCH.name).resolve()
SCENES = BUILT / "scenes"
HEAPDUMP = [PREFIX / "bin/zirconia", "heapdump"]


def build(source, output, *flags):
    compiler = "c++" if source.endswith(".cc") else "cc"
    common = "-O2 -g -fomit-frame-pointer -D_GNU_SOURCE -Wall -Wextra -Werror -pthread".split()
    subprocess.run([compiler, *common, SOURCES / source, "-o", output, *flags], check=True)


def line_of(function):
    lines = (SOURCES / "scenes.c").read_text().splitlines()
    return next(number for number, line in enumerate(lines, 1) if f"// {function}'s line" in line)


def setUpModule():
    build("scenes.c", SCENES, "-Wl,--build-id")


def tearDownModule():
    os.chdir("/")
    SCRATCH.cleanup()


class Case(unittest.TestCase):
    def setUp(self):
        os.chdir(tempfile.mkdtemp(dir=BUILT))

    def heapdump(self, *arguments, status=0, **options):
        """Returns what it prints."""
        done = subprocess.run([*HEAPDUMP, *arguments], capture_output=True, text=True, **options)
        self.assertEqual(done.returncode, status, done.stderr)
        self.output = done.stdout
        return done.stderr

    def profile(self, *arguments, **options):
        self.printed = self.heapdump(*arguments, **options)
        return Profile(Path("heap.pb.gz"))

    def start(self, *arguments):
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        process = subprocess.Popen([*HEAPDUMP, *arguments], **pipes)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.terminate)
        return process


class Recording(Case):
    def test_the_whole_family(self):
        profile = self.profile(SCENES, "family")
        expected = dict(
            malloc=(3, 303),
            nothing=(1, 0),
            calloc=(1, 102),
            realloc_of_null=(1, 103),
            growing=(1, 1 << 20),
            shrinking=(1, 5),
            reallocarray=(1, 104),
            posix_memalign=(1, 105),
            aligned_alloc=(1, 256),
            memalign=(1, 107),
            valloc=(1, 108),
            pvalloc=(1, 109),
            strdup=(1, 7),
        )
        self.assertEqual(
            {it: profile.total(f"by_{it}", "family", "main") for it in expected}, expected
        )
        # Nothing else is there, least of all the profiler's own.
        self.assertEqual(profile.total(), tuple(map(sum, zip(*expected.values(), (10, 1000)))))
        self.assertEqual(profile.types, [("objects", "count"), ("allocated", "bytes")])
        self.assertEqual(profile.modules[0], str(SCENES))

    def test_every_kind_of_frame(self):
        profile = self.profile("--svg", "heap.svg", SCENES, "frames")
        [sample] = profile.under(
            "inlined", "with_alloca", "realigned", "large_frame", "main", "_start"
        )
        for frame, name in zip(sample.frames, ["inlined", "with_alloca"]):
            self.assertEqual(frame, (name, str(SOURCES / "scenes.c"), line_of(name)))
        self.assertEqual(profile.total("handler", "compare", "frames", "main"), (1, signal.SIGUSR1))
        [sample] = profile.under("recurse")
        self.assertEqual([it.function for it in sample.frames], ["leak"] + ["recurse"] * 63)
        self.assertIn(
            "[outer frames not recorded]: 13 bytes in 1 block", Path("heap.svg").read_text()
        )
        self.assertEqual(profile.total("leak", "coroutine"), (1, 17))

    def test_threads(self):
        profile = self.profile(SCENES, "threads")
        self.assertEqual(profile.total("leak", "worker"), (1000, 20000))
        self.assertEqual(profile.total("churn", "worker"), (64, 64 * 48))
        self.assertEqual({it.thread for it in profile.under("worker")}, {"worker"})

    def test_children_leave_the_profile_alone(self):
        for options, expected in [([], []), (["--children"], [(7, 7000)] * 3 + [(10, 1000)])]:
            profile = self.profile(*options, SCENES, "forks")
            self.assertEqual(profile.total("by_malloc"), (1, 101))
            self.assertEqual(profile.total("by_calloc"), (1, 102))
            self.assertEqual(profile.total("leak", "main"), (10, 1000))
            children = [Profile(path).total() for path in Path().glob("heap.pid*.pb.gz")]
            self.assertEqual(sorted(children), expected)

    def test_libraries_that_take_each_others_place(self):
        for name, size in [("first", 1000), ("other", 2000)]:
            build("plugin.c", f"{name}.so", "-shared", "-fPIC", f"-DNAME={name}", f"-DSIZE={size}")
        profile = self.profile(SCENES, "plugins", *["./first.so", "./other.so"] * 2, "./first.so")
        for name, expected in [("first", (3, 3000)), ("other", (2, 4000))]:
            own = [
                it
                for it in profile.under(name, "enter", "plugins", "main")
                if it.frames[0].function == name
            ]
            self.assertEqual((sum(it.blocks for it in own), sum(it.bytes for it in own)), expected)

    def test_a_full_table(self):
        # The table has a page of nodes.
        profile = self.profile("--max-blocks=100", SCENES, "many")
        self.assertEqual(profile.total(), (102, 1020))
        self.assertEqual(
            profile.comments, ["a table was full, and 908 allocations went unrecorded"]
        )
        self.assertIn(profile.comments[0], self.printed)

    def test_a_malloc_in_the_program_is_reported(self):
        common = "void *malloc(unsigned long), *__libc_malloc(unsigned long), *volatile p;"
        common += "int main() { p = malloc; }"
        for own in ["", "void* malloc(unsigned long size) { return __libc_malloc(size); }"]:
            compiler = ["cc", "-fno-pie", "-no-pie", "-xc", "-"]
            subprocess.run(compiler, input=common + own, text=True, check=True)
            self.assertEqual("a malloc of its own" in self.heapdump("./a.out"), own != "")

    def test_the_library_alone_is_harmless(self):
        preloaded = {"LD_PRELOAD": str(PREFIX / "lib/libheapdump.so")}
        for scene, output in [("threads", b"joined\n"), ("forks", b"")]:
            done = subprocess.run([SCENES, scene], env=preloaded, capture_output=True)
            self.assertEqual((done.returncode, done.stdout, done.stderr), (0, output, b""))

    def test_a_small_address_space(self):
        limited = ["sh", "-c", 'ulimit -v 2000000 && exec "$0" leak', SCENES]
        self.assertEqual(self.profile(*limited).total(), (10, 1000))

    def test_a_linked_program(self):
        libraries = [f"-L{PREFIX}/lib", f"-Wl,-rpath,{PREFIX}/lib", "-lheapdump", "-lzircon"]
        build("linked.cc", "a<b&c", f"-I{PREFIX}/include", "-no-pie", *libraries)
        subprocess.run("./a<b&c", check=True)
        profile = self.profile("--svg", "heap.svg", "./a<b&c")
        crates, text = (
            "shop::Crate* shop::order<shop::Crate>(int const&)",
            "char* shop::order<char>(int const&)",
        )
        self.assertEqual(profile.total(crates, "main"), (1, 1024))
        self.assertEqual(profile.total("main"), (3, 1024 + 200000 + 24))
        self.assertEqual(Profile(Path("heap.%2E%2E%2Fwith%20text.pb.gz")).total(text), (1, 77))
        self.assertEqual(
            Profile(Path("heap.%2E%2E%2Fwith%20text-2.pb.gz")).total("main"), (1, 1024)
        )
        self.assertRegex(
            self.printed, r"site\n +200000 +1 +[\d.]+%  shop::stock\(.*\) at linked.cc:\d+\n"
        )

        svg = ElementTree.parse("heap.svg").getroot()
        bars = {
            bar[0].text.rpartition(",")[0]: float(bar[1].get("width"))
            for bar in svg.findall("{*}g")
        }
        self.assertAlmostEqual(
            bars[f"{crates}: 1024 bytes in 1 block"], 1180 * 1024 / profile.total()[1], 1
        )
        self.assertIn("Heap of a<b&c", svg.find("{*}text").text)


class Symbols(Case):
    def test_stripped_programs(self):
        def top_site(*options):
            subprocess.run(["objcopy", *options, SCENES, "stripped"], check=True)
            self.assertEqual(self.profile("./stripped", "leak").total(), (10, 1000))
            return self.printed.rpartition("100.0%  ")[2].strip()

        self.assertRegex(top_site("--strip-all"), r"^stripped\+0x[0-9a-f]+$")
        self.assertEqual(top_site("--strip-debug"), "leak")
        subprocess.run(
            ["objcopy", "--only-keep-debug", "--compress-debug-sections=zlib", SCENES, "debug"],
            check=True,
        )
        self.assertEqual(
            top_site("--strip-all", "--add-gnu-debuglink=debug"),
            f"leak at scenes.c:{line_of('leak')}",
        )

    def test_a_program_that_is_replaced_meanwhile(self):
        shutil.copy(SCENES, "program")
        process = self.start("./program", "pause")
        process.stdout.readline()
        os.rename(shutil.copy(shutil.which("sh"), "other"), "program")
        process.terminate()
        process.wait()
        [sample] = Profile(Path("heap.pb.gz")).samples
        self.assertRegex(sample.frames[0].function, r"^program\+0x")


class Running(Case):
    def test_every_ending(self):
        endings = dict(
            exit=3, _exit=4, kill=-signal.SIGKILL, fault=-signal.SIGSEGV, exec=0, pthread_exit=0
        )
        for how, status in endings.items():
            with self.subTest(how):
                profile = self.profile(SCENES, how, status=status)
                self.assertEqual(profile.total("leak"), (10, 1000))
                self.assertEqual(profile.total("by_malloc"), (0, 0))
                self.assertNotIn("warning", self.printed)
                os.remove("heap.pb.gz")

    def test_an_exec_that_leaves_the_profiler_behind(self):
        warning = "the next program did not load libheapdump"
        self.assertEqual(self.profile(SCENES, "execle", status=6).total("leak"), (10, 1000))
        self.assertIn(warning, self.printed)
        self.assertIn(warning, self.heapdump("env", "-i", "/bin/true"))
        self.assertNotIn(warning, self.heapdump(SCENES, "failed_exec", status=5))

    def test_signals_are_passed_on(self):
        for number in [signal.SIGTERM, signal.SIGUSR2, signal.SIGRTMIN + 3]:
            process = self.start("-o", f"{number:d}", SCENES, "pause")
            process.stdout.readline()
            process.send_signal(number)
            self.assertEqual(process.wait(), -number)
            self.assertEqual(Profile(Path(f"{number:d}")).total(), (10, 1000))

    def test_the_program_sees_what_it_would_have(self):
        command = ["grep", "-h", "-E", "^Sig(Blk|Ign)|typed", "/proc/self/status", "-"]
        alone = subprocess.run(command, capture_output=True, text=True, input="typed\n")
        self.heapdump("--", *command, input="typed\n")
        # glibc keeps signals 32 and 33 for itself, and sets them as it needs.
        def without_glibcs(text):
            return re.sub(r"[0-9a-f]{16}", lambda mask: hex(int(mask[0], 16) & ~(3 << 31)), text)

        self.assertEqual(without_glibcs(self.output), without_glibcs(alone.stdout))

    def test_snapshots_while_it_runs(self):
        process = self.start("--every", "5ms", SCENES, "busy")
        number, whole = 1, 0
        while whole < 5:
            self.assertIsNone(process.poll())
            path = Path(f"heap.{number:04}.pb.gz")
            if not path.exists():
                time.sleep(0.005)
                continue
            number, profile = number + 1, Profile(path)
            if profile.total("leak", "worker") == (500, 10000):
                whole += 1
                self.assertIn(profile.total("churn")[0], [64, 65, 66])
        self.assertEqual(Profile(Path("heap.pb.gz")).total("leak", "worker"), (500, 10000))
        process.stdin.close()
        self.assertEqual(process.wait(), 0)
        self.assertEqual(Profile(Path("heap.pb.gz")).total("leak", "main"), (10, 1000))

    def test_the_program_outlives_the_command(self):
        process = self.start("sh", "-c", 'echo; read line; exec "$0" threads', SCENES)
        process.stdout.readline()
        process.kill()
        process.wait()
        self.assertEqual(process.communicate(b"\n")[0], b"joined\n")

    def test_refusals(self):
        self.assertIn("command not found", self.heapdump("no-such-program", status=127))
        subprocess.run(
            ["cc", "-static", "-nostdlib", "-xc", "-", "-o", "static"],
            input=b"void _start() {}",
            check=True,
        )
        self.assertIn(
            "statically linked program, so libheapdump", self.heapdump("./static", status=126)
        )
        Path("data").touch()
        self.assertIn("Permission denied", self.heapdump("./data", status=126))
        for option, path in [("-o", "missing/heap"), ("-o", "."), ("--svg", "missing/heap")]:
            self.assertIn(
                f"cannot write {path}", self.heapdump(option, path, "touch", "ran", status=1)
            )
        for duration in ["0", "-1s", "1x", "ms", "1e99h", ""]:
            self.assertIn(
                "invalid value", self.heapdump(f"--every={duration}", "touch", "ran", status=2)
            )
        self.assertEqual(sorted(os.listdir()), ["data", "static"])
        printed = self.heapdump("-o", "/dev/full", SCENES, "leak", status=1)
        self.assertRegex(printed, "(?s)1000 bytes in 10 blocks.*No space left")


unittest.main()
