import os
import subprocess
import tempfile
from pathlib import Path

PREFIX = Path(os.environ["PREFIX"])
ZIRCONIA = PREFIX / "bin/zirconia"
PROGRAMS = Path(__file__).resolve().parent / "programs"
EXAMPLES = PROGRAMS.parents[2] / "examples-c"
SCRATCH = tempfile.TemporaryDirectory()
BUILT = Path(SCRATCH.name).resolve()


def build(source, *flags):
    output = BUILT / source.stem
    compiler = ["c++", "-std=gnu++20"] if source.suffix == ".cc" else ["cc"]
    common = "-g -D_GNU_SOURCE -Wall -Wextra -Werror -pthread".split()
    paths = [f"-I{PREFIX}/include", f"-L{PREFIX}/lib", f"-Wl,-rpath,{PREFIX}/lib"]
    subprocess.run([*compiler, *common, *paths, source, "-o", output, *flags, "-lzircon"], check=True)
    return output


def zirconia(*arguments, **options):
    command = [ZIRCONIA, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, **options)
