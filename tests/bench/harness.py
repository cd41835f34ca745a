"""Runs commands in turns, and reports their cost."""
import contextlib
import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
BUILD = Path(sys.argv[1]).resolve()
WORK = BUILD / "bench"
MATLAB = BUILD / "matlab"
RUNS = int(os.environ.get("RUNS", "7"))


class Cost(NamedTuple):
    seconds: float
    mebibytes: float


class Missing(Exception):
    """A peer is not installed."""


def run(command):
    start = time.perf_counter()
    child = subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL, cwd=WORK)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = status
    # 3 is a verdict on a picture, which the cases check for themselves.
    if status and not (os.waitstatus_to_exitcode(status) == 3 and "--explain" in command):
        sys.exit(f"failed: {command}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def medians(*commands, runs=RUNS):
    """Takes turns, so that a busy moment falls on all alike. The first turn only warms caches.

    A command inherits the state of memory from the one before, so every other turn goes backwards. The last does not.
    """
    def turn(step):
        return [run(command) for command in commands[::step]][::step]
    turns = [turn(-1 if left % 2 else 1) for left in range(runs, -1, -1)][1:]
    return [Cost(*map(statistics.median, zip(*costs))) for costs in zip(*turns)]


def report(work, ours, peer, unit, reach=None, at_least=False):
    ratio = ours / peer
    met = reach is not None and (ratio >= reach if at_least else ratio <= reach)
    verdict = "" if reach is None else f"{'>=' if at_least else '<='} {reach:<5}{'met' if met else 'MISSED'}"
    print(f"{work:<52}{ours:>9.3f}{peer:>9.3f} {unit:<4}{ratio:>6.2f}  {verdict}", flush=True)


def difference(reference, test, *flags):
    return json.loads(subprocess.check_output([MATLAB, "--diff", reference, test, "--json", *flags], cwd=WORK))


def require_alike(reference, test, most=0.0, flags=()):
    """The mean difference may be `most`, and the pictures must show something. Returns their metrics."""
    require_drawn(test)
    found = difference(reference, test, *flags)
    if found["mae"] > most:
        sys.exit(f"{reference} and {test} should be the same picture, but differ by {found['mae']}")
    return found


def report_changes(pairs):
    """Of pictures that should be the same: how many pixels are more than one step of a byte apart."""
    found = [require_alike(*pair, 1e-5, ["--tolerance", str(1.5 / 255)]) for pair in pairs]
    print(f"  pixels past 1/255 in {len(pairs)} pictures: {sum(each['differing_pixels'] for each in found)}, "
          f"and the largest change is {round(255 * max(each['max'] for each in found))}/255", flush=True)


def require_drawn(*pictures):
    if subprocess.run(script("drawn.lua", *pictures), cwd=WORK).returncode:
        sys.exit("a timed command drew nothing")


def script(name, *arguments):
    return [MATLAB, HERE / name, "--", *arguments]


def made(name, command):
    path = WORK / name
    if not path.exists():
        run([f"{path}.part" if word is None else word for word in command])
        os.rename(f"{path}.part", path)
    return path


def model(slices, stacks):
    return made(f"knot{slices}x{stacks}.obj", script("make_model.lua", None, slices, stacks))


def compiled(source, *flags):
    compiler = "c++" if source.endswith(".cc") else "cc"
    program = WORK / Path(source).stem
    if not shutil.which(compiler) or subprocess.run(
            [compiler, "-O2", "-o", program, HERE / source, *flags], capture_output=True).returncode:
        raise Missing(f"what {source} needs to compile")
    return program


def python_with(module, package):
    if subprocess.run([sys.executable, "-c", f"import {module}"], capture_output=True).returncode:
        raise Missing(package)
    return sys.executable


@contextlib.contextmanager
def display():
    """A running X server for the peers that need one, so that its start is not in their time."""
    if not shutil.which("Xvfb"):
        raise Missing("xvfb")
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1920x1080x24"],
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        os.environ["DISPLAY"] = ":" + server.stdout.readline().strip()
        try:
            yield
        finally:
            del os.environ["DISPLAY"]
            server.terminate()
