# When the server of a bind dies, its clients get errors, even one that is waiting for an answer.
source "$(dirname "$0")/support.bash"
mkdir host
echo small >host/file

"$zirconia" run --bind /pkg=host -- python3 -B - "$scratch/host" <<'EOF'
import fcntl, glob, os, signal, sys, threading


def must_fail(call, *arguments):
    try:
        call(*arguments)
    except OSError:
        return True
    raise AssertionError(f"{call.__name__}{arguments} succeeded")


def holders(path):
    for link in glob.glob("/proc/[0-9]*/fd/*"):
        try:
            if os.readlink(link) == path:
                yield int(link.split("/")[2])
        except OSError:
            pass


signal.alarm(60)
holder, rival = (os.open("/pkg/file", os.O_RDWR) for _ in range(2))
folder, outside = os.open("/pkg", os.O_RDONLY), os.open(sys.argv[1] + "/file", os.O_RDONLY)
assert os.write(holder, b"S") == 1
fcntl.flock(outside, fcntl.LOCK_EX)
must_fail(fcntl.flock, rival, fcntl.LOCK_EX | fcntl.LOCK_NB)
failures = []
waiter = threading.Thread(target=lambda: failures.append(must_fail(fcntl.flock, rival, fcntl.LOCK_EX)))
waiter.start()

(server,) = set(holders(sys.argv[1]))
assert server != os.getpid()
os.kill(server, signal.SIGKILL)

waiter.join()
assert failures == [True]
must_fail(os.read, holder, 1)
must_fail(os.write, holder, b"lost")
must_fail(os.fstat, holder)
must_fail(os.listdir, folder)
must_fail(os.stat, "/pkg/file")
must_fail(os.mkdir, "/pkg/new")
assert os.system("cat /pkg/file 2>/dev/null") == 1 << 8
EOF
expect 0 Small cat host/file
