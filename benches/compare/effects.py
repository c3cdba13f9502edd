"""The reverb and the drive, beside their peers."""

import subprocess
import sys
import tempfile
from pathlib import Path

import measure
import numpy as np
import peers
import vita
from peers import RATE, Samples

sys.path.append("tests/hosts")
import reverb

SECONDS: int = 5
DRIVEN_KEYS: list[int] = [60, 84, 96]

REVERBSC: str = f"""<CsoundSynthesizer>
<CsInstruments>
sr = {RATE}
ksmps = 1
nchnls = 2
0dbfs = 1
instr 1
aimpulse mpulse 1, 0
aleft, aright reverbsc aimpulse, aimpulse, 0.79, sr / 2
outs aleft, aright
endin
</CsInstruments>
<CsScore>
i1 0 {SECONDS}
</CsScore>
</CsoundSynthesizer>
"""

ZITA: str = f"""import("stdfaust.lib");
process = 1 - 1' <: re.zita_rev1_stereo(20, 200, 23000, 2, 2, {RATE});
"""

ZITA_PLAYER: str = f"""
float sides[2][{SECONDS * RATE}];
Zita zita;
int main() {{
    float* outputs[] = {{sides[0], sides[1]}};
    zita.init({RATE});
    zita.compute({SECONDS * RATE}, nullptr, outputs);
    fwrite(sides, sizeof sides, 1, stdout);
}}
"""

VITAL_REVERB: dict[str, float] = {
    "env_1_attack": 0,
    "env_1_decay": 0.1,
    "env_1_sustain": 0,
    "osc_1_random_phase": 0,
    "reverb_on": 1,
    "reverb_dry_wet": 1,
    "reverb_decay_time": 1,
    "reverb_high_shelf_gain": 0,
    "reverb_low_shelf_gain": 0,
    "reverb_pre_high_cutoff": 128,
}


def vital_with(values: dict[str, float]) -> vita.Synth:
    synth: vita.Synth = peers.vital(oversampling=True)
    for name, value in values.items():
        synth.get_controls()[name].set(value)
    return synth


def reverbsc() -> Samples:
    with tempfile.TemporaryDirectory() as folder:
        document, out = Path(folder, "reverb.csd"), Path(folder, "out.raw")
        document.write_text(REVERBSC)
        command: list[str | Path] = ["csound", "-d", "-h", "-f", "-o", out, document]
        subprocess.run(command, check=True, capture_output=True)
        return np.fromfile(out, np.float32).reshape(-1, 2).T


def zita() -> Samples:
    with tempfile.TemporaryDirectory() as folder:
        source, program = Path(folder, "zita.dsp"), Path(folder, "zita")
        source.write_text(ZITA)
        code: str = subprocess.check_output(["faust", "-cn", "Zita", source], text=True)
        headers: list[str] = ["cstdio", "faust/dsp/dsp.h", "faust/gui/UI.h", "faust/gui/meta.h"]
        code = "".join(f"#include <{header}>\n" for header in headers) + code + ZITA_PLAYER
        subprocess.run(["g++", "-x", "c++", "-", "-o", program], input=code, text=True, check=True)
        return np.frombuffer(subprocess.check_output([program]), np.float32).reshape(2, -1)


def reverbs() -> dict[str, dict[str, float]]:
    responses: dict[str, Samples] = {
        "Sinewright": measure.rendered(reverb.IMPULSE_FLAGS, channels=2).reshape(-1, 2).T,
        "Vital": vital_with(VITAL_REVERB).render(60, 1.0, 0.01, SECONDS),
        "Csound's `reverbsc`": reverbsc(),
        "Faust's `zita_rev1`": zita(),
    }
    return {name: reverb.measure(response) for name, response in responses.items()}


def drives() -> dict[str, list[float]]:
    """The worst spur of a saw under 20 dB of drive, on each of the keys."""
    spurs: dict[str, list[float]] = {}
    for shape, kind, vital_name in [("Soft", 0, "Soft Clip"), ("Fold", 3, "Sine Fold")]:
        flags: str = f"--waveform saw --drive 20 --drive-shape {shape} --note"
        synth = vital_with({"distortion_on": 1, "distortion_type": kind, "distortion_drive": 20})
        spurs[f"Sinewright, {shape}"] = [
            measure.worst_spur(measure.rendered(f"{flags} {key}"), key) for key in DRIVEN_KEYS
        ]
        spurs[f"Vital, {vital_name}"] = [
            measure.worst_spur(peers.vital_note(synth, key, 2), key) for key in DRIVEN_KEYS
        ]
    return spurs
