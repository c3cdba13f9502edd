"""The VST3's window in DawDreamer, on an X server with a window manager."""

import ctypes
import faulthandler
import subprocess

import numpy as np
import pytest
from daw import Daw, amplitude

# Searching for it would race with the last window's closing.
WAIT = "until xdotool getactivewindow getwindowname >/dev/null 2>&1; do sleep 0.05; done"


@pytest.fixture(autouse=True)
def forgiving_xlib():
    """DawDreamer asks after the window manager's frame once that is gone, and Xlib would exit."""
    query_tree, failed = 15, []

    @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.POINTER(ctypes.c_ubyte))
    def note_request(_, error):
        failed.append(error[33])
        return 0

    xlib = ctypes.CDLL("libX11.so.6")
    xlib.XSetErrorHandler(note_request)
    yield
    xlib.XSetErrorHandler(None)
    assert set(failed) <= {query_tree}


def visit(daw, commands):
    """Opens the editor, gives xdotool these commands for `$window`, and closes it."""
    script = f"{WAIT}; window=$(xdotool getactivewindow); xdotool {commands} key alt+F4"
    # Nothing else can interrupt a window that never closes.
    faulthandler.dump_traceback_later(60, exit=True)
    with subprocess.Popen(["timeout", "50", "sh", "-c", script]) as user:
        daw.plugin.open_editor()
    faulthandler.cancel_dump_traceback_later()
    assert user.returncode == 0


def test_a_click_changes_the_sound():
    daw = Daw().set(Mode=1, Level=1)
    visit(daw, "sleep 2 mousemove --window $window 319 88 sleep 0.5 click 1 sleep 1")
    assert amplitude(daw.render(20_000)[0, 2000:], 880) == pytest.approx(1 / np.pi, abs=1e-5)


def test_it_opens_and_closes_fifty_times_between_automated_renders():
    daw = Daw().set(Mode=1, Level=1)
    daw.plugin.set_automation(daw.index("Width"), np.linspace(0, 1, 20_000, dtype=np.float32))
    for _ in range(50):
        assert amplitude(daw.render(20_000)[0, 2000:], 440) == pytest.approx(1, abs=1e-5)
        visit(daw, "sleep 0.3")
