"""The built VST3 in Pedalboard."""

import time

import factory
import mido
import pedalboard
from daw import VST3
from factory import BEAT, KEY, RATE, VELOCITY


def test_it_lists_only_the_real_parameters():
    """Pedalboard tries a thousand values of each, and skips only controllers named "MIDI CC "."""
    start = time.perf_counter()
    plugin = pedalboard.load_plugin(str(VST3))
    print(f"loaded in {time.perf_counter() - start:.2f} s")
    assert [name for name in plugin.parameters if name.startswith("midi")] == []
    assert {"frequency", "level", "waveform"} <= set(plugin.parameters)


def test_every_preset_sounds_as_it_is_rendered(tmp_path):
    # Otherwise Pedalboard waits up to 10 s before each render for a test note to be loud at once.
    plugin = pedalboard.load_plugin(str(VST3), initialization_timeout=0)
    # A quarter of a sample in, so that the host's rounding cannot move them.
    note = [
        mido.Message(kind, note=KEY, velocity=VELOCITY, time=(beat * BEAT + 0.25) / RATE)
        for kind, beat in [("note_on", 1), ("note_off", 3)]
    ]
    hosted = {}
    for preset in factory.export(tmp_path / "presets"):
        plugin.load_preset(str(preset))
        hosted[preset] = plugin(note, duration=2, sample_rate=RATE)
    differences = factory.differences(hosted, tmp_path)
    print("furthest from the render:", sorted(differences.items(), key=lambda it: -it[1])[:6])
    # Pedalboard has no song, whose position Random is drawn from and a transport would play.
    for name in factory.named_where(
        lambda name, value: value == "With Transport" or ("source" in name and value == "Random")
    ):
        del differences[name]
    assert len(differences) > 70
    assert {name: gap for name, gap in differences.items() if not gap < -100} == {}
