"""Measures the window from outside, on the X server that DISPLAY names. It must fit on that screen."""
import contextlib
import ctypes
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# The first frames compile shaders and find their quality.
WARM_UP_SECONDS = 3
LIMIT_SECONDS = 30
Z_PIXMAP, ALL_PLANES, DAMAGE_RAW_RECTANGLES = 2, 0xFFFFFFFF, 0
POINTER, XID, INT = ctypes.c_void_p, ctypes.c_ulong, ctypes.c_int


class XImage(ctypes.Structure):
    """Its first members."""
    _fields_ = [("width", INT), ("height", INT), ("xoffset", INT), ("format", INT), ("data", POINTER)]


def function(library, name, result, *arguments):
    return ctypes.CFUNCTYPE(result, *arguments)((name, ctypes.CDLL(library)))


def xlib(name, result, *arguments):
    return function("libX11.so.6", name, result, *arguments)


def xdotool(*words):
    return subprocess.run(["xdotool", *map(str, words)], capture_output=True, text=True).stdout


class Window:
    """Asks the server what a window shows, and when it was drawn to."""

    def __init__(self, number):
        self.number = number
        geometry = dict(line.split("=") for line in xdotool("getwindowgeometry", "--shell", number).split())
        self.width, self.height = int(geometry["WIDTH"]), int(geometry["HEIGHT"])
        self.display = xlib("XOpenDisplay", POINTER, ctypes.c_char_p)(None)
        self.get_image = xlib("XGetImage", ctypes.POINTER(XImage), POINTER, XID, INT, INT, INT, INT, XID, INT)
        self.destroy_image = xlib("XDestroyImage", INT, POINTER)

    def close(self):
        xlib("XCloseDisplay", INT, POINTER)(self.display)

    def rows(self, top, count):
        """As red, green and blue bytes."""
        image = self.get_image(self.display, self.number, 0, top, self.width, count, ALL_PLANES, Z_PIXMAP)
        stored = ctypes.string_at(image.contents.data, 4 * self.width * count)
        self.destroy_image(image)
        rgb = bytearray(3 * self.width * count)
        for channel in range(3):
            rgb[channel::3] = stored[2 - channel::4]
        return bytes(rgb)

    def middle(self):
        """A strip that no panel covers."""
        return self.rows(self.height // 2, 4)

    def drawings(self, seconds):
        """Yields whenever the server reports that the window has been drawn to."""
        function("libXdamage.so.1", "XDamageCreate", XID, POINTER, XID, INT)(
            self.display, self.number, DAMAGE_RAW_RECTANGLES)
        pending, next_event = xlib("XPending", INT, POINTER), xlib("XNextEvent", INT, POINTER, POINTER)
        event, end = (ctypes.c_long * 24)(), time.perf_counter() + seconds
        while time.perf_counter() < end:
            if not pending(self.display):
                time.sleep(0.004)
                continue
            while pending(self.display):
                next_event(self.display, event)
            yield


def wait_for(what, condition, pause):
    end = time.perf_counter() + LIMIT_SECONDS
    while time.perf_counter() < end:
        found = condition()
        if found:
            return found
        time.sleep(pause)
    sys.exit(f"this never happened: {what}")


@contextlib.contextmanager
def opened(matlab, scene, **how):
    program = subprocess.Popen([str(matlab), str(scene)], **how)
    try:
        number = wait_for("a window", lambda: xdotool("search", "--onlyvisible", "--pid", program.pid), 0.1)
        with contextlib.closing(Window(int(number))) as window:
            xdotool("windowfocus", "--sync", window.number)
            time.sleep(WARM_UP_SECONDS)
            yield window
        xdotool("key", "q")
        if program.wait(LIMIT_SECONDS):
            sys.exit(f"the window of {scene} showed an error")
    finally:
        program.kill()
        program.wait()


def frames_per_second(matlab, scene, seconds):
    """Counts the frames that reach the screen and differ, across its middle, from the one before."""
    with opened(matlab, scene) as window:
        frames, last = 0, window.middle()
        for _ in window.drawings(seconds):
            now = window.middle()
            frames, last = frames + (now != last), now
    if not frames:
        sys.exit(f"the window of {scene} does not change")
    return frames / seconds


# Runs the scene as it is, but writes down the time of its latest frame.
TIMED_SCENE = """
local scene = dofile [==[%s]==]
local update, latest = scene.update, 0
function scene:update(t, ...) latest = t return update(self, t, ...) end
function scene:key(name) if name == "t" then print(("%%.17g"):format(latest)) io.stdout:flush() end end
return scene
"""


def file_render(matlab, scene, moment, window, folder):
    path = folder / "exact.png"
    subprocess.run([matlab, scene, "-q", "--time", moment, "--size", f"{window.width}x{window.height}", "-o", path],
                   check=True)
    return subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"])


def seconds_to_exact(matlab, scene, pauses=3):
    """From the key that pauses until the window equals a file of that moment; the median of a few."""
    with tempfile.TemporaryDirectory() as name:
        folder, waits = Path(name), []
        timed, times = folder / "timed.lua", folder / "times.txt"
        timed.write_text(TIMED_SCENE % Path(scene).resolve())
        with times.open("w") as output, opened(matlab, timed, stdout=output) as window:
            xdotool("key", "o")
            for pause in range(pauses):
                time.sleep(1)
                # The moment is not known yet, so every picture is kept, with when it had arrived.
                start, shown = time.perf_counter(), []
                xdotool("key", "space")
                for _ in window.drawings(2):
                    shown.append((time.perf_counter() - start, window.rows(0, window.height)))
                xdotool("key", "t")
                moment = wait_for("the time", lambda: times.read_text().split()[pause:], 0.05)[0]
                exact = file_render(matlab, scene, moment, window, folder)
                if not shown or shown[-1][1] != exact:
                    sys.exit(f"the paused window of {scene} does not equal its file")
                waits.append(min(seconds for seconds, pixels in shown if pixels == exact))
                xdotool("key", "space")
        return statistics.median(waits)
