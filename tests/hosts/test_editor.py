"""The VST3's window in DawDreamer, on an X server with a window manager."""

import ctypes
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from daw import Daw, amplitude, visit_editor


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


def test_a_click_changes_the_sound(capfd):
    daw = Daw().set(Mode=1, Level=1)
    # Whatever ends the process while the window is open must be able to say why.
    with capfd.disabled():
        visit_editor(
            daw, "sleep 2 getactivewindow mousemove --window %1 166 318 sleep 0.5 click 1 sleep 1"
        )
    assert amplitude(daw.render(20_000)[0, 2000:], 880) == pytest.approx(1 / np.pi, abs=1e-5)


def test_a_first_window_during_automation_does_not_abort_the_host():
    script = Path(__file__).with_name("first_window.py")
    assert "survived" in subprocess.check_output([sys.executable, script], text=True, timeout=200)
