"""The built CLAP and its window in Qtractor, on a JACK server with no hardware."""

import contextlib
import os
import subprocess
import time
from pathlib import Path

import pytest
from daw import TARGET, amplitude, read_wav
from test_play import running, wait_for_port

HERE = Path(__file__).parent
CLAP = TARGET / "bundled" / "Sinewright.clap"
# Places in Qtractor's mixer, and in the plugin's window.
PLUGIN_SLOT = (207, 49)
SINE_BUTTON, SAW_BUTTON, KEY_A4 = (82, 302), (154, 302), (876, 704)


def output(*command):
    return subprocess.run(
        list(map(str, command)), check=False, capture_output=True, text=True
    ).stdout.strip()


def xdotool(*commands):
    subprocess.run(["xdotool", *map(str, commands)], check=True, timeout=60)


class Qtractor:
    def __init__(self, process, folder):
        self.process, self.folder = process, folder

    def until(self, what, look):
        """Waits for `look` to find something, and returns that."""
        deadline = time.monotonic() + 60
        while not (found := look()):
            assert self.process.poll() is None, f"Qtractor ended before {what}"
            assert time.monotonic() < deadline, f"gave up waiting for {what}"
            time.sleep(0.1)
        return found

    def window(self, title):
        search = ["xdotool", "search", "--onlyvisible", "--name", title]
        return self.until(f"a window named {title}", lambda: output(*search)).split()[-1]

    def level(self, hz):
        """The amplitude of that sine in the next second of the master bus."""
        take = self.folder / "take.wav"
        record = ["jack_rec", "-f", take, "-d", "1", "-b", "32", "Qtractor:Master/out_1"]
        subprocess.run(record, check=True, timeout=60)
        return amplitude(read_wav(take, 1)[0], hz)


@pytest.fixture
def qtractor(tmp_path, monkeypatch):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"sinewright-test-{os.getpid()}")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    song, sequencer = tmp_path / "song.qtr", tmp_path / "no_sequencer.so"
    song.write_text((HERE / "qtractor_song.qtr").read_text().replace("PLUGIN", str(CLAP)))
    subprocess.run(["cc", "-shared", "-fPIC", "-o", sequencer, HERE / "no_sequencer.c"], check=True)
    home = {"HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path), "LD_PRELOAD": str(sequencer)}
    options = "--no-realtime --port-max 64 --sync -d dummy -r 48000 -p 2048"
    with contextlib.ExitStack() as stack:
        stack.enter_context(running("jackd", *options.split(), patience=60))
        wait_for_port("playback_1")
        process = stack.enter_context(subprocess.Popen(["qtractor", song], env=os.environ | home))
        stack.callback(process.kill)
        stack.callback(xdotool, "mouseup", 1)
        yield Qtractor(process, tmp_path)


def test_it_plays_and_is_edited_and_resized_in_its_window(qtractor):
    xdotool("windowactivate", "--sync", qtractor.window("song.qtr"), "key", "F9")
    mixer = qtractor.window("^Mixer")
    xdotool("mousemove", "--window", mixer, *PLUGIN_SLOT, "click", "--repeat", 2, 1)
    window = qtractor.window("Keys.*Sinewright|Sinewright.*Keys")

    def is_lit(x, y):
        pixel = f"%[fx:p{{{x},{y}}}.r > 0.98 && p{{{x},{y}}}.b < 0.3]"
        return output("import", "-silent", "-window", window, "-format", pixel, "info:") == "1"

    qtractor.until("the first frame", lambda: is_lit(*SINE_BUTTON))
    xdotool("mousemove", "--window", window, *SAW_BUTTON, "click", 1)
    qtractor.until("the click to show", lambda: not is_lit(*SINE_BUTTON))
    xdotool("mousemove", "--window", window, *KEY_A4, "mousedown", 1)
    qtractor.until(
        "a saw at 440 Hz",
        lambda: (
            (first := qtractor.level(440)) > 0.01
            and qtractor.level(880) == pytest.approx(first / 2, rel=1e-3)
        ),
    )
    (TARGET / "tmp").mkdir(exist_ok=True)
    subprocess.run(
        ["import", "-silent", "-window", "root", TARGET / "tmp/qtractor.png"], check=True
    )

    # Qtractor 0.9.31 never grants a call on its main thread, so only its frame can resize.
    xdotool("mouseup", 1, "windowsize", window, 1920, 1080)
    qtractor.until("the picture to grow", lambda: is_lit(*(int(1.5 * it) for it in SAW_BUTTON)))
