"""FunDSP and Faust, compiled for this processor: what a voice costs, and what it sounds like.

Each is a program that takes `time` or `play`, the name of a voice, and keys.
"""

import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from peers import Samples, rms

HERE: Path = Path(__file__).parent
BUILT: Path = Path(os.environ["SINEWRIGHT_TARGET"]) / "peers"

FUNDSP: dict[str, list[str]] = {
    "sine": ["sine"],
    "saw": ["poly_saw", "saw"],
    "fm": ["fm"],
    "filtered": ["poly_saw, lowpass", "poly_saw, butterpass"],
    "stretched": ["32 sine"],
}

PARTIALS: str = "sum(i, 32, {}(hz * (i + 1) ^ 1.01) * 0.64 / (i + 1))"
# Its vibrato and its cutoff move once a block, as Csound's do.
FAUST_PAD: str = """par(i, 7, copy(i)) :> par(side, 2, seq(i, 2, fi.lowpass(2, cutoff))) with {
    seconds = fvariable(float seconds, <math.h>);
    pitch = hz * 2 ^ (0.1 / 12 * sin(2 * ma.PI * 5 * seconds));
    cutoff = 400 * 2 ^ (4 * (1 - seconds / 10)) * sqrt(hz / 261.6);
    copy(i) = 0.4 * os.sawtooth(pitch * 2 ^ ((i - 3) / 3 * 20 / 1200)) : sp.panner(i / 6);
}"""
FAUST: dict[str, dict[str, str]] = {
    "sine": {"osc": "os.osc(hz)", "oscrs": "os.oscrs(hz)"},
    "saw": {"sawtooth": "os.sawtooth(hz)", "lf_saw": "os.lf_saw(hz)"},
    "fm": {
        "osc into osc": "os.osc(hz + 6 * hz * os.osc(3 * hz))",
        "sin": "sin(2 * ma.PI * os.lf_sawpos(hz) + 2 * sin(2 * ma.PI * os.lf_sawpos(3 * hz)))",
    },
    "filtered": {
        "sawtooth, lowpass": "os.sawtooth(hz) : fi.lowpass(2, 2000)",
        "lf_saw, lowpass": "os.lf_saw(hz) : fi.lowpass(2, 2000)",
    },
    "stretched": {"32 osc": PARTIALS.format("os.osc"), "32 oscrs": PARTIALS.format("os.oscrs")},
    "pad": {"7 sawtooth, 2 lowpass a side": FAUST_PAD},
}
FAUST_OPTIONS: list[str] = ["-scal", "-vec -lv 0 -vs 16", "-vec -lv 1 -vs 256"]
FAUST_VOICE: str = """import("stdfaust.lib");
hz = hslider("hz", 440, 1, 20000, 0.001);
wave = {};
process = wave : par(side, outputs(wave), *(en.asr(0.005, 0.25, 0.05, button("gate"))));
"""


@dataclass(frozen=True)
class Voice:
    peer: str
    work: str
    name: str
    program: Path

    def run(self, action: str, keys: Sequence[int]) -> bytes:
        return subprocess.check_output([self.program, action, self.name, *map(str, keys)])

    def play(self, key: int) -> Samples:
        samples: Samples = np.frombuffer(self.run("play", [key]), np.float32)
        assert rms(samples) > 0.05, f"{self.name} was too quiet"
        return samples

    def cost(self, keys: Sequence[int]) -> float:
        """In ns a sample, by the method that is used for ours."""
        many, one = (np.median(np.loadtxt(self.run("time", it).split())) for it in (keys, keys[:1]))
        return float(many - one) / (len(keys) - 1)


def fundsp() -> list[Voice]:
    command: list[str | Path] = ["cargo", "build", "--quiet", "--locked", "--release"]
    environment: dict[str, str] = os.environ | {"RUSTFLAGS": "-C target-cpu=native"}
    subprocess.run(
        [*command, "--target-dir", BUILT], cwd=HERE / "fundsp", env=environment, check=True
    )
    program: Path = BUILT / "release/fundsp-voices"
    return [Voice("FunDSP", work, name, program) for work in FUNDSP for name in FUNDSP[work]]


def faust(options: str) -> list[Voice]:
    folder: Path = BUILT / f"faust{options.replace(' ', '')}"
    folder.mkdir(parents=True, exist_ok=True)
    voices: list[Voice] = [
        Voice("Faust", work, name, folder / "voices") for work in FAUST for name in FAUST[work]
    ]
    classes, cases = "", ""
    for index, voice in enumerate(voices):
        source: Path = folder / "voice.dsp"
        source.write_text(FAUST_VOICE.format(FAUST[voice.work][voice.name]))
        command: list[str | Path] = ["faust", *options.split(), "-cn", f"Voice{index}", source]
        classes += subprocess.check_output(command, text=True)
        cases += f'if (name == "{voice.name}") return new Voice{index};'
    (folder / "voices.h").write_text(
        f"{classes}\ndsp* voice(std::string name) {{ {cases} abort(); }}"
    )
    flags: list[str] = ["-O3", "-ffast-math", "-march=native", "-mprefer-vector-width=512"]
    sources: list[str | Path] = [HERE / "faust.cpp", "-I", folder, "-o", folder / "voices", "-lm"]
    subprocess.run(["g++", *flags, *sources], check=True)
    return voices


def build() -> list[Voice]:
    """Each of Faust's voices is there once for each set of options."""
    return [*fundsp(), *(voice for options in FAUST_OPTIONS for voice in faust(options))]
