"""The factory's presets as a host's files, and how `sinewright render` plays each of them."""

import math
import tomllib
from collections.abc import Callable
from pathlib import Path

import mido
import numpy as np
import songs
from daw import ROOT, Samples, db, sinewright

RATE: int = 48_000
# A host plays one note from the second beat to the fourth at 120 beats a minute, and is heard
# from the note's start until a beat after its end.
KEY: int = 57
VELOCITY: int = 100
BEAT: int = RATE // 2
HEARD: slice = slice(BEAT, 4 * BEAT)


def export(folder: Path) -> list[Path]:
    """Writes the `.vstpreset` files, which are named "Category - Name"."""
    sinewright("presets", "--vst3", folder)
    return sorted(folder.glob("*.vstpreset"))


def named_where(holds: Callable[[str, str], bool]) -> set[str]:
    """The names of the presets that have a parameter whose id and value meet the condition."""
    presets: list[dict] = [tomllib.loads(path.read_text()) for path in ROOT.glob("presets/*.toml")]
    return {
        preset["name"]
        for preset in presets
        if any(holds(*setting) for setting in preset.get("parameters", {}).items())
    }


def read_floats(path: Path) -> Samples:
    """Each channel of a WAV file of floats. SoX would clip those past full scale."""
    wav: bytes = path.read_bytes()
    channels: int = int.from_bytes(wav[22:24], "little")
    size: int = wav.index(b"data") + 4
    samples: bytes = wav[size + 4 :][: int.from_bytes(wav[size : size + 4], "little")]
    return np.frombuffer(samples, np.float32).reshape(-1, channels).T


def spectrogram(channels: Samples) -> Samples:
    """The magnitudes in each channel, in frames of 50 ms that overlap by half."""
    size: int = RATE // 20
    frames: Samples = np.lib.stride_tricks.sliding_window_view(channels, size, -1)[:, :: size // 2]
    return abs(np.fft.rfft(frames * np.hanning(size)))


def differences(hosted: dict[Path, Samples], folder: Path, head_start: int = 0) -> dict[str, float]:
    """How far each preset's spectrogram in a host is from its render's, in dB of the latter.

    Drones run freely for `head_start` samples before the host's song begins. The
    render's first beat is longer by as much, so that the note has the same place in the song.
    """
    # A tempo is in whole microseconds, and rounding down would start the note a sample early.
    tempi: list[songs.Timed] = [
        (tick, mido.MetaMessage("set_tempo", tempo=math.ceil(1e6 * samples / RATE)))
        for tick, samples in [(0, head_start + BEAT), (480, BEAT)]
    ]
    # The second note only keeps the render going.
    notes: list[songs.Timed] = songs.note(480, 1440, KEY, VELOCITY) + songs.note(2000, 2001, KEY)
    song: Path = songs.write(folder / "note.mid", tempi + notes)
    found: dict[str, float] = {}
    for preset, played in hosted.items():
        name: str = preset.stem.partition(" - ")[2]
        sinewright("render", folder / "note.wav", "--midi", song, "--preset", name)
        rendered: Samples = read_floats(folder / "note.wav")[:, head_start:][:, HEARD]
        expected: Samples = spectrogram(rendered)
        error: float = np.linalg.norm(spectrogram(played[:, HEARD]) - expected)
        # A preset that only sends a controller is silent.
        found[name] = db(error / max(np.linalg.norm(expected), 1e-9))
    return found
