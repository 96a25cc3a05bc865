"""usage: operations.py SEEDS MODEL FOLDER...

Does the same seeded operations in each folder, and compares what they return or raise.
"""

import errno
import os
import random
import stat
import sys
import zlib

STEPS = 400
SLOTS = 4
NAMES = ["a", "b", "c"]
# Each side of the sizes at which a file is sent in several messages, and gets a stream.
SIZES = [0, 1, 7, 4096, 8192, 8193, 16384, 20000, 70000]
# The owner keeps every permission, since a file system in memory enforces none.
MODES = [0o700, 0o755, 0o777, 0o741]
DATA = random.Random(0).randbytes(200000)


def summary(status):
    if stat.S_ISDIR(status.st_mode):
        return oct(status.st_mode)
    return oct(status.st_mode), status.st_size, status.st_nlink


def digest(data):
    return len(data), zlib.crc32(data)


class Folder:
    """Its methods are the operations. Each draws its arguments from a generator."""

    def __init__(self, root):
        # Deep enough that no chain of links to ../NAME gets out.
        self.root = root + "/_" * 6
        os.makedirs(self.root)
        self.fds = {}
        self.drawn = []

    def draw(self, choices):
        self.drawn.append(self.random.choice(choices))
        return self.drawn[-1]

    def path(self):
        names = self.random.choices(NAMES, k=self.random.choice([1, 1, 1, 2, 2, 3]))
        shape = self.random.choice(["{}"] * 16 + ["{}/", "./{}", "{}/.", "a/../{}"])
        return self.root + "/" + self.draw([shape.format("/".join(names))])

    def fd(self):
        return self.fds.get(self.draw(range(SLOTS)), -1)

    def file(self):
        """A descriptor that is no directory: what seeking in one does is up to its file system."""
        fd = self.fd()
        return -1 if stat.S_ISDIR(os.fstat(fd).st_mode) else fd

    def data(self):
        return DATA[self.random.randrange(1000) :][: self.draw(SIZES)]

    def do_open(self):
        create, write = os.O_CREAT, self.draw([os.O_WRONLY, os.O_RDWR, os.O_RDWR])
        flags = self.draw(
            [os.O_RDONLY, os.O_DIRECTORY, os.O_NOFOLLOW, create, write, write | os.O_TRUNC]
            + [write | create | more for more in (0, 0, os.O_EXCL, os.O_TRUNC, os.O_APPEND)]
        )
        self.keep(os.open(self.path(), flags, self.draw(MODES)))

    def keep(self, fd):
        slot = self.draw(range(SLOTS))
        if slot in self.fds:
            os.close(self.fds[slot])
        self.fds[slot] = fd

    def do_times(self):
        path, time = self.path(), self.draw([0, 1234567890123456789])
        os.utime(path, ns=(time, time))
        return os.stat(path).st_mtime_ns

    def do_snapshot(self):
        return sorted(self.walk(self.root))

    def walk(self, folder):
        for entry in os.scandir(folder):
            content = None
            if entry.is_dir(follow_symlinks=False):
                yield from self.walk(entry.path)
            elif not entry.is_symlink():
                with open(entry.path, "rb") as file:
                    content = digest(file.read())
            yield entry.path[len(self.root) :], summary(entry.stat(follow_symlinks=False)), content

    def attempt(self, name, seed):
        self.random, self.drawn = random.Random(seed), []
        try:
            return OPERATIONS[name](self)
        except OSError as error:
            return errno.errorcode[error.errno]


TARGETS = NAMES + ["a/b", "../a", "../b/", "."]
OPERATIONS = {
    "open": Folder.do_open,
    "dup": lambda it: it.keep(os.dup(it.fd())),
    "read": lambda it: digest(os.read(it.fd(), it.draw(SIZES[1:]))),
    "pread": lambda it: digest(os.pread(it.fd(), it.draw(SIZES[1:]), it.draw(SIZES))),
    "write": lambda it: os.write(it.fd(), it.data()),
    "pwrite": lambda it: os.pwrite(it.fd(), it.data(), it.draw(SIZES)),
    "lseek": lambda it: os.lseek(it.file(), it.draw(SIZES + [-1, -5000]), it.draw([0, 1, 2])),
    "ftruncate": lambda it: os.ftruncate(it.fd(), it.draw(SIZES)),
    "truncate": lambda it: os.truncate(it.path(), it.draw(SIZES)),
    "fstat": lambda it: summary(os.fstat(it.fd())),
    "fstatat": lambda it: summary(os.stat(it.draw(NAMES), dir_fd=it.fd())),
    "stat": lambda it: summary(os.stat(it.path())),
    "lstat": lambda it: summary(os.lstat(it.path())),
    "access": lambda it: os.access(it.path(), os.R_OK | os.W_OK),
    "chmod": lambda it: os.chmod(it.path(), it.draw(MODES)),
    "fchmod": lambda it: os.fchmod(it.fd(), it.draw(MODES)),
    "utime": Folder.do_times,
    "mkdir": lambda it: os.mkdir(it.path(), it.draw(MODES)),
    "mkdirat": lambda it: os.mkdir(it.draw(NAMES), dir_fd=it.fd()),
    "rmdir": lambda it: os.rmdir(it.path()),
    "unlink": lambda it: os.unlink(it.path()),
    "rename": lambda it: os.rename(it.path(), it.path()),
    "link": lambda it: os.link(it.path(), it.path(), follow_symlinks=False),
    "symlink": lambda it: os.symlink(it.draw(TARGETS), it.path()),
    "readlink": lambda it: os.readlink(it.path()),
    "listdir": lambda it: sorted(os.listdir(it.path())),
    "snapshot": Folder.do_snapshot,
}
COMMON = ["open"] * 4 + ["mkdir", "write", "rename", "unlink"] * 2


def compare(seed, roots):
    dice, folders = random.Random(seed), [Folder(f"{root}/{seed}") for root in roots]
    for step, name in enumerate(dice.choices(list(OPERATIONS) + COMMON, k=STEPS) + ["snapshot"]):
        arguments = dice.random()
        expected, *others = [folder.attempt(name, arguments) for folder in folders]
        for root, outcome in zip(roots[1:], others):
            if outcome != expected:
                call = f"{name}{folders[0].drawn}"
                return f"seed {seed}, step {step}, in {root}: {call} gave {outcome}, not {expected}"
    for folder in folders:
        for fd in folder.fds.values():
            os.close(fd)
    return None


differences = [compare(seed, sys.argv[2:]) for seed in range(int(sys.argv[1]))]
sys.exit("\n".join(filter(None, differences)) or 0)
