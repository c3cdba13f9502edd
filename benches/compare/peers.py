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

DOCUMENT: str = """<CsoundSynthesizer>
<CsInstruments>
sr = {rate}
ksmps = {block}
nchnls = 2
0dbfs = 1
instr 1
ihz = 440 * 2 ^ ((p4 - 69) / 12)
aenv linsegr 0, 0.005, 0.25, 0.05, 0
{voice}
outs awave, awave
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


def csound(
    opcode: str, keys: Sequence[int], seconds: float, keep: bool = True, block: int = 256
) -> Samples:
    """The left channel, or nothing unless it is to be kept."""
    with tempfile.TemporaryDirectory() as folder:
        document, out = Path(folder, "voices.csd"), Path(folder, "out.raw")
        score: str = "\n".join(f"i1 0 {seconds} {key}" for key in keys)
        document.write_text(
            DOCUMENT.format(rate=RATE, block=block, voice=OPCODES[opcode], score=score)
        )
        output: list[str] = ["-h", "-f", "-o", str(out)] if keep else ["-n"]
        subprocess.run(["csound", "-d", *output, document], check=True, capture_output=True)
        return np.fromfile(out, np.float32)[::2] if keep else np.empty(0)


def csound_voice(opcode: str, keys: Sequence[int], seconds: float, block: int = 256) -> float:
    """In ns a sample: the difference between all these keys and the first, for each voice."""
    alone: dict[int, Samples] = {key: csound(opcode, [key], 0.2) for key in set(keys)}
    assert all(rms(voice) > 0.05 for voice in alone.values()), f"{opcode} was too quiet"
    assert np.allclose(csound(opcode, keys, 0.2), sum(alone[key] for key in keys), atol=1e-4)

    def taken(count: int) -> float:
        return seconds_taken(lambda: csound(opcode, keys[:count], seconds, keep=False, block=block))

    extra: float = taken(len(keys)) - taken(1)
    return 1e9 * extra / ((len(keys) - 1) * seconds * RATE)


def csound_version() -> str:
    told: str = subprocess.run(
        ["csound", "--version"], check=False, capture_output=True, text=True
    ).stderr
    return told.partition("version ")[2].split()[0]


def vital(unison: int = 1, oversampling: bool = False) -> vita.Synth:
    """Its initial patch is one saw, with no filter or effect."""
    synth: vita.Synth = vita.Synth()
    synth.set_sample_rate(RATE)
    controls = synth.get_controls()
    controls["oversampling"].set(float(oversampling))
    controls["osc_1_unison_voices"].set(unison)
    # Squared, this is 7.5 % of two semitones: the 15 cents of our own default.
    controls["osc_1_unison_detune"].set(7.5**0.5)
    # Oversampling takes effect only when a patch is loaded.
    assert synth.load_json(synth.to_json())
    return synth


def vital_note(synth: vita.Synth, key: int, seconds: float) -> Samples:
    return synth.render(key, 1.0, seconds, seconds)[0]


def vital_cost(synth: vita.Synth, key: int) -> float:
    """In ns a sample: the whole synthesizer, less what it takes to start a render."""
    assert rms(vital_note(synth, key, 1)) > 0.02, "Vital was silent"

    def taken(seconds: float) -> float:
        return seconds_taken(lambda: vital_note(synth, key, seconds))

    return 1e9 * (taken(11) - taken(1)) / (10 * RATE)
