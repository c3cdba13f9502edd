"""Csound and Vital: what a voice costs, and what it sounds like."""

import subprocess
import tempfile
import timeit
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import vita
from numpy.typing import NDArray

Samples = NDArray[np.floating]

RATE: int = 48_000
ROUNDS: int = 3

# Each opcode as one voice of peak 0.25, under an envelope that moves per sample as ours does.
OPCODES: dict[str, str] = {
    "oscili": "awave oscili aenv, ihz",
    "poscil": "awave poscil aenv, ihz",
    "oscils": "asine oscils 1, ihz, 0\nawave = asine * aenv",
    "vco2": "asaw vco2 1, ihz\nawave = asaw * aenv",
    "foscili": "awave foscili aenv, ihz, 1, 3, 2",
    "butterlp": "asaw vco2 1, ihz\nalow butterlp asaw, 2000\nawave = alow * aenv",
    "32 oscili": "".join(f"a{n} oscili {0.64 / n}, ihz * {n**1.01}\n" for n in range(1, 33))
    + f"asum sum {', '.join(f'a{n}' for n in range(1, 33))}\nawave = asum * aenv",
}

# The pad's chord, and for how long it is timed.
PAD_KEYS: list[int] = [48 + index * 21 // 15 for index in range(16)]
PAD_SECONDS: int = 3

# Its vibrato and its cutoff move once a block.
CSOUND_PAD: str = "\n".join(
    [
        "aenv linsegr 0, 0.005, 0.25, 10, 0.125, 0.05, 0",
        "kvibrato oscili 0.1, 5",
        "khz = ihz * semitone(kvibrato)",
        "kopen linseg 1, 10, 0",
        "kcutoff = 400 * octave(4 * kopen) * sqrt(ihz / 261.6)",
        *(f"asaw{n} vco2 0.4, khz * {2 ** ((n - 3) / 3 * 20 / 1200)}" for n in range(7)),
        *(f"aleft{n}, aright{n} pan2 asaw{n}, {n / 6}" for n in range(7)),
        *(
            f"a{side} sum {', '.join(f'a{side}{n}' for n in range(7))}"
            for side in ("left", "right")
        ),
        *(f"a{side} butterlp a{side}, kcutoff" for side in ("left", "right") * 2),
        "outs aleft * aenv, aright * aenv",
    ]
)

VOICES: dict[str, str] = {"pad": CSOUND_PAD} | {
    name: f"aenv linsegr 0, 0.005, 0.25, 0.05, 0\n{code}\nouts awave, awave"
    for name, code in OPCODES.items()
}

DOCUMENT: str = """<CsoundSynthesizer>
<CsInstruments>
sr = {rate}
ksmps = 256
nchnls = 2
0dbfs = 1
instr 1
ihz = 440 * 2 ^ ((p4 - 69) / 12)
{voice}
endin
</CsInstruments>
<CsScore>
{score}
</CsScore>
</CsoundSynthesizer>
"""


def rms(samples: Samples) -> float:
    return float(np.sqrt(np.mean(np.square(samples))))


def seconds_taken(job: Callable[[], object]) -> float:
    """The fastest of several tries, so that a busy moment cannot count against a peer."""
    return min(timeit.repeat(job, number=1, repeat=ROUNDS))


def csound(opcode: str, keys: Sequence[int], seconds: float, keep: bool = True) -> Samples:
    """The left channel, or nothing unless it is to be kept."""
    with tempfile.TemporaryDirectory() as folder:
        document, out = Path(folder, "voices.csd"), Path(folder, "out.raw")
        score: str = "\n".join(f"i1 0 {seconds} {key}" for key in keys)
        document.write_text(DOCUMENT.format(rate=RATE, voice=VOICES[opcode], score=score))
        output: list[str] = ["-h", "-f", "-o", str(out)] if keep else ["-n"]
        subprocess.run(["csound", "-d", *output, document], check=True, capture_output=True)
        return np.fromfile(out, np.float32)[::2] if keep else np.empty(0)


def csound_voice(opcode: str, keys: Sequence[int], seconds: float) -> float:
    """In ns a sample: the difference between all these keys and the first, for each voice."""
    alone: dict[int, Samples] = {key: csound(opcode, [key], 0.2) for key in set(keys)}
    assert all(rms(voice) > 0.05 for voice in alone.values()), f"{opcode} was too quiet"
    assert np.allclose(csound(opcode, keys, 0.2), sum(alone[key] for key in keys), atol=1e-4)

    def taken(count: int) -> float:
        return seconds_taken(lambda: csound(opcode, keys[:count], seconds, keep=False))

    extra: float = taken(len(keys)) - taken(1)
    return 1e9 * extra / ((len(keys) - 1) * seconds * RATE)


def csound_version() -> str:
    told: str = subprocess.run(
        ["csound", "--version"], check=False, capture_output=True, text=True
    ).stderr
    return told.partition("version ")[2].split()[0]


def vital(oversampling: bool = False) -> vita.Synth:
    """Its initial patch is one saw, with no filter or effect."""
    synth: vita.Synth = vita.Synth()
    synth.set_sample_rate(RATE)
    controls = synth.get_controls()
    controls["oversampling"].set(float(oversampling))
    # Oversampling takes effect only when a patch is loaded.
    assert synth.load_json(synth.to_json())
    return synth


def vital_pad() -> vita.Synth:
    synth: vita.Synth = vital()
    assert synth.connect_modulation("env_2", "filter_1_cutoff")
    assert synth.connect_modulation("lfo_1", "osc_1_tune")
    settings: dict[str, float] = {
        "osc_1_unison_voices": 7,
        # Squared, this is 10 % of two semitones.
        "osc_1_unison_detune": 10**0.5,
        "filter_1_on": 1,
        "filter_1_style": 1,
        # As a key.
        "filter_1_cutoff": 67.35,
        "filter_1_resonance": 0.3,
        "filter_1_keytrack": 0.5,
        # A time is the fourth power of its setting.
        "env_1_decay": 10**0.25,
        "env_1_sustain": 0.5,
        "env_2_decay": 10**0.25,
        "env_2_sustain": 0,
        "modulation_1_amount": 48 / 128,
        "modulation_2_amount": 0.1,
    }
    for name, value in settings.items():
        synth.get_controls()[name].set(value)
    return synth


def vital_note(synth: vita.Synth, key: int, seconds: float) -> Samples:
    return synth.render(key, 1.0, seconds, seconds)[0]


def vital_cost(synth: vita.Synth, key: int) -> float:
    """In ns a sample: the whole synthesizer, less what it takes to start a render."""
    assert rms(vital_note(synth, key, 1)) > 0.02, "Vital was silent"

    def taken(seconds: float) -> float:
        return seconds_taken(lambda: vital_note(synth, key, seconds))

    return 1e9 * (taken(11) - taken(1)) / (10 * RATE)


def vital_voice(synth: vita.Synth, key: int) -> float:
    """In ns a sample: what a held note adds to the synthesizer's cost once that note has ended."""
    assert rms(vital_note(synth, key, 1)) > 0.02, "Vital was silent"

    def taken(held: float) -> float:
        return seconds_taken(lambda: synth.render(key, 1.0, held, 1 + PAD_SECONDS))

    return 1e9 * (taken(0.5 + PAD_SECONDS) - taken(0.5)) / (PAD_SECONDS * RATE)
