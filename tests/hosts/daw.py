"""The built VST3 in DawDreamer, and measurements of what it plays."""

import faulthandler
import math
import os
import re
import struct
import subprocess
import tempfile
from pathlib import Path

import dawdreamer
import numpy as np
from numpy.typing import NDArray

ROOT: Path = Path(__file__).resolve().parents[2]
TARGET: Path = Path(os.environ.get("SINEWRIGHT_TARGET", ROOT / "target"))
VST3: Path = TARGET / "bundled" / "Sinewright.vst3"
COMMAND: Path = TARGET / "release" / "sinewright"
CLASS_ID: bytes = b"SinewrightOscill".hex().upper().encode()
JUCE_DIGITS: bytes = b".ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+"

Samples = NDArray[np.floating]


def frequency_travel(hz: float | Samples) -> float | Samples:
    """Where a frequency lies on the host's 0 to 1."""
    return np.log(hz / 0.01) / math.log(2e6)


def key_hz(key: float) -> float:
    return 440 * 2 ** ((key - 69) / 12)


def db(ratio: float) -> float:
    return 20 * math.log10(max(ratio, 1e-30))


def sine(hz: float, samples: int, rate: int = 48_000, start: int = 0) -> Samples:
    """A sine that starts at phase 0 on sample `start`."""
    return np.sin(2 * np.pi * hz * np.maximum(np.arange(samples) - start, 0) / rate)


def amplitude(samples: Samples, hz: float, rate: int = 48_000) -> float:
    window = np.kaiser(len(samples), 24)
    turns = np.exp(-2j * np.pi * hz * np.arange(len(samples)) / rate)
    return float(2 * abs(np.sum(samples * window * turns)) / window.sum())


def pitch(samples: Samples, rate: int = 48_000) -> float:
    """The frequency of the tallest line, from the phase that it gains in one sample."""
    window = np.kaiser(len(samples) - 1, 24)
    early, late = np.fft.rfft(samples[:-1] * window), np.fft.rfft(samples[1:] * window)
    tallest = np.argmax(abs(early))
    return float(np.angle(late[tallest] / early[tallest]) * rate / (2 * np.pi))


def cents(samples: Samples, hz: float, rate: int = 48_000) -> float:
    return 1200 * math.log2(pitch(samples, rate) / hz)


class Daw:
    """One track with the plugin on it."""

    def __init__(self, rate: int = 48_000, block: int = 256, path: Path = VST3) -> None:
        self.rate: int = rate
        self.engine: dawdreamer.RenderEngine = dawdreamer.RenderEngine(rate, block)
        self.plugin: dawdreamer.PluginProcessor = self.engine.make_plugin_processor(
            "sinewright", str(path)
        )
        self.engine.load_graph([(self.plugin, [])])

    def index(self, name: str) -> int:
        return next(i for i in range(70) if self.plugin.get_parameter_name(i) == name)

    def shown(self, name: str) -> str:
        return self.plugin.get_parameter_text(self.index(name))

    def set(self, **travels: float) -> "Daw":
        """Sets parameters on the host's 0 to 1. An underscore in a name stands for a space."""
        for name, travel in travels.items():
            self.plugin.set_parameter(self.index(name.replace("_", " ")), float(travel))
        return self

    def note(self, key: int, start: int, samples: int, velocity: int = 127) -> "Daw":
        # A quarter of a sample in, so that the host's rounding cannot move it.
        self.plugin.add_midi_note(key, velocity, (start + 0.25) / self.rate, samples / self.rate)
        return self

    def render(self, samples: int) -> Samples:
        """Both channels."""
        self.engine.render((samples + 1) / self.rate)
        return self.engine.get_audio()[:, :samples].astype(np.float64)

    def save(self) -> bytes:
        """The plugin's own state, out of the host's wrapping."""
        with tempfile.TemporaryDirectory() as folder:
            self.plugin.save_state(f"{folder}/state")
            wrapped = Path(folder, "state").read_bytes()
        size, text = re.findall(rb"<IComponent>(\d+)\.(.*?)</IComponent>", wrapped)[0]
        # JUCE's base 64 has its own alphabet, and puts the lowest bits first.
        digits = np.array([JUCE_DIGITS.index(digit) for digit in text], np.uint8)
        bits = np.unpackbits(digits[:, None], axis=1, count=6, bitorder="little")
        return np.packbits(bits, bitorder="little").tobytes()[: int(size)]

    def load(self, state: bytes) -> "Daw":
        """Gives the plugin a state, as a .vstpreset file would."""
        header = b"VST3" + struct.pack("<i32sq", 1, CLASS_ID, 48 + len(state))
        chunks = b"List" + struct.pack("<i4sqq", 1, b"Comp", 48, len(state))
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "state.vstpreset").write_bytes(header + state + chunks)
            self.plugin.load_vst3_preset(f"{folder}/state.vstpreset")
        return self


def sinewright(*args: object, program: Path = COMMAND) -> str:
    """Runs the release build of the command, and returns what it printed."""
    return subprocess.run(
        [program, *map(str, args)], check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def read_wav(path: Path, channels: int = 2) -> Samples:
    """Each channel, as SoX reads it. It must have nothing to complain of."""
    sox = subprocess.run(["sox", path, "-t", "f64", "-"], check=True, capture_output=True)
    assert sox.stderr == b""
    return np.frombuffer(sox.stdout, np.float64).reshape(-1, channels).T


def visit_editor(daw: Daw, commands: str) -> None:
    """Opens the editor, gives xdotool these commands once the window is active, and closes it.

    The last window may linger, since DawDreamer turns no message loop once it is closed. DawDreamer
    also replaces each new window within moments, so no window's id is kept.

    The window manager is asked to close the window. Alt+F4 can be lost, since the first key on a
    display makes Openbox let go of its shortcuts for a moment.
    """
    last: str = subprocess.run(
        ["xdotool", "getactivewindow"], check=False, capture_output=True, text=True
    ).stdout.strip()
    active: str = "window=$(xdotool getactivewindow) && xdotool getwindowname $window"
    wait: str = f'until {active} && [ "$window" != "{last}" ]; do sleep 0.05; done >/dev/null 2>&1'
    script: str = f"{wait}; xdotool {commands}; status=$?; wmctrl -c :ACTIVE: && exit $status"
    # Nothing else can interrupt a window that never closes.
    faulthandler.dump_traceback_later(60, exit=True)
    with subprocess.Popen(["timeout", "50", "sh", "-c", script]) as user:
        daw.plugin.open_editor()
    faulthandler.cancel_dump_traceback_later()
    assert user.returncode == 0
