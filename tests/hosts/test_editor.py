"""The VST3's window in DawDreamer, on an X server with a window manager."""

import subprocess

import numpy as np
import pytest
from daw import Daw, amplitude

FIND = "xdotool search --sync --onlyvisible --name 'DawDreamer|Sinewright'"


def visit(daw, commands=""):
    """Opens the editor, gives xdotool these commands for `$window`, and closes it."""
    script = (
        f"window=$({FIND} | head -1); xdotool windowactivate --sync $window {commands} key alt+F4"
    )
    with subprocess.Popen(["timeout", "60", "sh", "-c", script]) as user:
        daw.plugin.open_editor()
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
