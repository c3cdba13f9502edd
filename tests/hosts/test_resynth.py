"""Resynth on real notes, and in a real host."""

import json
import os
import re
import runpy
import subprocess
import wave
from pathlib import Path

import numpy as np
import pytest
from daw import Daw, db, read_wav, sinewright

SAMPLES = Path(os.environ.get("SINEWRIGHT_SAMPLES", "none"))
UNPITCHED = ("snare", "cymbal")


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="SINEWRIGHT_SAMPLES does not name the samples")
def test_real_notes_are_copied_closely_and_their_roots_are_found(tmp_path):
    distance = runpy.run_path(str(SAMPLES.parent / "measure/resynthesis.py"))["distance"]
    hidden, preset, out = (tmp_path / name for name in ("note.wav", "note.toml", "out.wav"))
    scores, roots, sizes = [], {}, []
    for note in sorted((SAMPLES / "notes").glob("*.wav")):
        with wave.open(str(note)) as file:
            rate, seconds = file.getframerate(), file.getnframes() / file.getframerate()
            original = np.frombuffer(file.readframes(2 * rate), "<i2")
        key = int(note.stem.split("_")[1])
        hidden.write_bytes(note.read_bytes())
        sinewright("render", out, "--recording", hidden, "--save-preset", preset)
        sizes.append(preset.stat().st_size / seconds)
        if not note.name.startswith(UNPITCHED):
            roots[note.name] = (
                float(re.search(r"^root = (.*)", preset.read_text(), re.MULTILINE)[1]) - key
            )
        flags = ["--root", key, "--note", key, "--attack", 0, "--rate", rate, "--channels", 1]
        sinewright("render", out, "--preset", preset, "--seconds", 2.2, *flags)
        scores.append(distance(original, read_wav(out, 1)[0], rate))

    (spectral, attack), (worst, _) = np.median(scores, axis=0), np.max(scores, axis=0)
    wrong = {name: miss for name, miss in roots.items() if abs(miss) >= 0.5}
    print(f"spectral {spectral:.2f}, worst {worst:.2f}, attack {attack:.2f}, wrong roots {wrong}")
    print(f"bytes a second: median {np.median(sizes):.0f}, most {max(sizes):.0f}")
    assert len(roots) == 48 and len(wrong) <= 3
    assert spectral <= 0.85 and worst <= 2.0 and attack <= 0.65
    assert max(sizes) <= 60_000


def test_a_song_plays_a_recording_as_the_command_does(tmp_path):
    note, preset, out = (tmp_path / name for name in ("note.flac", "note.toml", "out.wav"))
    subprocess.run(["sox", "-n", note, "synth", "1", "pluck", "G3"], check=True)
    sinewright("render", out, "--recording", note, "--note", 62, "--save-preset", preset)
    note.unlink()
    state = {"params": {"osc1-level": {"f32": 0}}, "fields": {"assets": preset.read_text()}}
    song = Daw().load(json.dumps(state).encode()).save()
    hosted = Daw(block=97).load(song).note(62, 0, 96_000).render(60_000)
    assert db(abs(hosted - read_wav(out)[:, :60_000]).max() / abs(hosted).max()) < -100
