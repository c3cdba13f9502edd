"""Songs in Ardour 7 with its dummy backend: scan, play, automate, save, reopen and export."""

import os
import shutil
import subprocess
from pathlib import Path

import factory
import numpy as np
import pytest
from daw import VST3, amplitude, cents, db, key_hz, sinewright

ARDOUR = Path("/usr/lib/ardour7")
SCRIPTS = Path(__file__).parent
RATE = 48_000

pytestmark = pytest.mark.skipif(not ARDOUR.exists(), reason="needs Ardour 7, as in Debian 12")


class Ardour:
    """Ardour's tools, with a home folder in which the plugin and its presets are installed."""

    def __init__(self, home):
        self.home, self.song = home, home / "song"
        self.presets = factory.export(home / ".vst3/presets/Sinewright/Sinewright")
        installed = shutil.copytree(VST3, home / ".vst3" / VST3.name)
        # Ardour trusts a scan only if it is newer than the plugin, in whole seconds.
        for library in installed.rglob("*.so"):
            os.utime(library, (1e9, 1e9))
        assert "Found Plugin: Sinewright" in self.run(ARDOUR / "ardour-vst3-scanner", installed)

    def run(self, *command):
        env = {"HOME": str(self.home), "LD_LIBRARY_PATH": str(ARDOUR), "PATH": os.environ["PATH"]}
        return subprocess.check_output(list(map(str, command)), env=env, text=True, timeout=300)

    def save(self, script, *arguments):
        assert "saved" in self.run("ardour7-lua", SCRIPTS / script, self.song, *arguments)

    def reopen_and_export(self, seconds):
        """Each of the master's channels."""
        # Lua cannot set the range to export, which is in ticks of 282,240,000 a second.
        song, wav, end = self.song / "song.ardour", self.home / "out.wav", seconds * 282_240_000
        span = (
            f'<Location id="900001" name="session" start="a0" end="a{end}" flags="IsSessionRange"/>'
        )
        song.write_text(song.read_text().replace("<Locations/>", f"<Locations>{span}</Locations>"))
        self.run("ardour7-export", "-b", "float", "-s", RATE, "-o", wav, self.song, "song")
        return factory.read_floats(wav)


def test_a_saved_song_exports_in_tune_in_time_and_at_its_level(tmp_path):
    ardour = Ardour(tmp_path)
    ardour.save("ardour_song.lua")
    left = ardour.reopen_and_export(8)[0]
    sounding = np.flatnonzero(abs(left) > 1e-7) / RATE
    assert (sounding[0], sounding[-1]) == pytest.approx((0.5, 6.55), abs=0.001)
    for (start, end), ratio in [((1, 3), 1), ((4.5, 6.5), 1.5)]:
        held = left[int(start * RATE) : int(end * RATE)].astype(np.float64)
        for hz in ratio * key_hz(np.array([57, 76])):
            assert db(amplitude(held, hz)) == pytest.approx(-20, abs=0.001)
        assert min(abs(cents(held, ratio * key_hz(key))) for key in (57, 76)) < 0.005


def head_start(noise, folder):
    """For how many samples Ardour ran the plugins before the song, by where White Noise had got to."""
    sinewright("render", folder / "noise.wav", "--preset", "White Noise", "--seconds", 20)
    whole = factory.read_floats(folder / "noise.wav")[0]
    return np.fft.irfft(np.fft.rfft(whole) * np.fft.rfft(noise, len(whole)).conj()).argmax()


# Ardour's master has at most 128 channels.
@pytest.mark.parametrize("half", [0, 1])
def test_every_preset_sounds_as_it_is_rendered_once_the_song_is_reopened(tmp_path, half):
    ardour, scripts = Ardour(tmp_path), tmp_path / ".config/ardour7/scripts"
    scripts.mkdir(parents=True)
    shutil.copy(SCRIPTS / "ardour_note.lua", scripts)
    presets = ardour.presets[half::2]
    labels = ["Test - White Noise", *(preset.stem for preset in presets)]
    ardour.run("ardour7-new_session", "-s", RATE, "-m", 2 * len(labels), ardour.song, "song")
    ardour.save("ardour_presets.lua", *labels)
    noise, *pairs = ardour.reopen_and_export(2).reshape(len(labels), 2, -1)

    # Only a drone keeps what it did before the song began.
    drones = factory.named_where(lambda name, value: (name, value) == ("mode", "Drone"))
    hosted, differences = dict(zip(presets, pairs, strict=True)), {}
    for is_drone, ahead in [(True, head_start(noise[0], tmp_path)), (False, 0)]:
        kind = [it for it in presets if (it.stem.partition(" - ")[2] in drones) == is_drone]
        differences |= factory.differences({it: hosted[it] for it in kind}, tmp_path, ahead)
    print("furthest from the render:", sorted(differences.items(), key=lambda it: -it[1])[:6])
    # Ardour rounds the song's position down to a tick, which is up to 12 samples here.
    limits = dict.fromkeys(factory.named_where(lambda name, _: name in ("sync", "lfo-sync")), -25)
    assert {
        name: gap for name, gap in differences.items() if not gap < limits.get(name, -100)
    } == {}
