"""Every figure of the performance page, in one run."""

import json
import math
import os
import subprocess
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import compiled
import numpy as np
import peers
from peers import RATE, Samples

TARGET: Path = Path(os.environ["SINEWRIGHT_TARGET"])
LENGTH: int = 65_536
PIANO: range = range(21, 109)
OCTAVES: range = range(24, 109, 12)
ALGORITHMS: list[str] = ["Goertzel", "Wavetable", "Direct"]
CSOUND: dict[str, list[str]] = {"Sine": ["oscili", "poscil", "oscils"], "Saw": ["vco2"]}

# The works are timed in turns this many times, and each keeps its fastest.
TURNS: int = 3


@dataclass(frozen=True)
class Work:
    title: str
    flags: str
    opcodes: list[str]
    keys: range = range(30, 94)
    # Partial n lies at n to this power.
    power: float = 1


WORKS: dict[str, Work] = {
    "sine": Work("Sine", "", CSOUND["Sine"]),
    "saw": Work("Saw", "--waveform saw", ["vco2"]),
    "fm": Work("FM sine", "--sine2-ratio 3 --fm 2", ["foscili"]),
    "filtered": Work("Saw through Low 12", "--waveform saw --filter low12", ["butterlp"]),
    "stretched": Work(
        "32 stretched partials",
        "--waveform saw --harmonics 32 --stretch 1",
        ["32 oscili"],
        range(30, 74),
        1.01,
    ),
}

# A work, who does it, and with what.
Entrant = tuple[str, str, str]

# For each waveform and each way to make it, a figure for each key.
Curves = dict[str, dict[str, dict[int, float]]]


@dataclass
class Figures:
    # With the widest vectors, and with AVX2.
    kernels: list[dict[str, list[float]]]
    tables: str
    plugin: dict[str, Any]
    race: dict[Entrant, float]
    purity: dict[Entrant, float]
    # One note of the pad: ours in each way that it is played, and each peer's.
    pads: dict[str, float]
    # Eight notes of each factory preset, and of the pad.
    presets: dict[str, list[float]]
    costs: Curves
    spurs: Curves


def bench(name: str, *parts: str, avx2: bool = False) -> str:
    env: dict[str, str] = os.environ | {"SINEWRIGHT_CLAP": str(TARGET / "bundled/Sinewright.clap")}
    env |= {"SINEWRIGHT_AVX2": "1"} if avx2 else {}
    command: list[str] = ["cargo", "bench", "--quiet", "--bench", name, "--", *parts]
    return subprocess.check_output(command, env=env, text=True)


def rendered(flags: str, channels: int = 1) -> Samples:
    """The channels are interleaved."""
    command: list[str | Path] = [TARGET / "release/sinewright", "render", "-"]
    command += ["--channels", str(channels)]
    wav: bytes = subprocess.run([*command, *flags.split()], check=True, capture_output=True).stdout
    return np.frombuffer(wav.partition(b"data")[2][4:], np.float32)


def render(waveform: str, algorithm: str, key: int) -> Samples:
    return rendered(f"--waveform {waveform} --algorithm {algorithm} --note {key}")


def worst_spur(samples: Samples, key: int, power: float = 1) -> float:
    """In dB: the tallest line from 20 Hz to 20 kHz that is no harmonic, against the tallest that is."""
    hz: float = 440 * 2 ** ((key - 69) / 12)
    lines: Samples = abs(np.fft.rfft(samples[RATE // 2 :][:LENGTH] * np.kaiser(LENGTH, 24)))
    bins: Samples = np.fft.rfftfreq(LENGTH, 1 / RATE)
    heard = (bins >= 20) & (bins <= 20_000)
    harmonic = abs(bins - np.round((bins / hz) ** (1 / power)) ** power * hz) <= 8.5 * RATE / LENGTH
    return 20 * math.log10(lines[heard & ~harmonic].max() / lines[heard & harmonic].max())


def spurs() -> Curves:
    def by_key(play: Callable[..., Samples], *choices: object) -> dict[int, float]:
        return {key: worst_spur(play(*choices, key), key) for key in PIANO}

    curves: Curves = {}
    for waveform, opcodes in CSOUND.items():
        curves[waveform] = {name: by_key(render, waveform, name) for name in ALGORITHMS}
        for opcode in opcodes:
            curves[waveform][f"Csound {opcode}"] = by_key(
                lambda name, key: peers.csound(name, [key], 2), opcode
            )
    for name, oversampling in [("Vital", False), ("Vital, oversampled", True)]:
        synth = peers.vital(oversampling=oversampling)
        curves["Saw"][name] = by_key(lambda synth, key: peers.vital_note(synth, key, 2), synth)
    return curves


def costs(ours: dict[str, dict[str, float]]) -> Curves:
    curves: Curves = {}
    for waveform, opcodes in CSOUND.items():
        curves[waveform] = {
            name: {key: ours[f"{waveform} {name}"][str(key)] for key in OCTAVES}
            for name in ALGORITHMS
        }
        for opcode in opcodes:
            curves[waveform][f"Csound {opcode}"] = {
                key: peers.csound_voice(opcode, [key] * 17, 30) for key in OCTAVES
            }
    curves["Saw"]["Vital"] = {key: peers.vital_cost(peers.vital(), key) for key in OCTAVES}
    return curves


def race(voices: Sequence[compiled.Voice]) -> dict[Entrant, float]:
    """In ns a sample."""
    timings: dict[Entrant, list[float]] = defaultdict(list)
    for _ in range(TURNS):
        for vectors, avx2 in [("widest", False), ("AVX2", True)] * peers.ROUNDS:
            ours: dict[str, float] = json.loads(bench("host", "whole_voices", avx2=avx2))[
                "whole_voices"
            ]
            for name, cost in ours.items():
                timings[name, "Sinewright", vectors].append(cost)
        for voice in voices:
            timings[voice.work, voice.peer, voice.name].append(voice.cost(WORKS[voice.work].keys))
        for name, work in WORKS.items():
            for opcode in work.opcodes:
                cost = peers.csound_voice(opcode, work.keys, 3 if name == "stretched" else 15)
                timings[name, "Csound", opcode].append(cost)
    return {entrant: min(costs) for entrant, costs in timings.items()}


def pads(voices: Sequence[compiled.Voice]) -> dict[str, float]:
    """In ns a sample, with AVX2 for ours unless the name says otherwise."""
    assert all(voice.play(60).size for voice in voices)
    timings: dict[str, list[float]] = defaultdict(list)
    for _ in range(TURNS):
        for way, cost in json.loads(bench("host", "pads", avx2=True))["pads"].items():
            timings[way].append(cost)
        timings["Csound"].append(peers.csound_voice("pad", peers.PAD_KEYS, peers.PAD_SECONDS))
        timings["widest"].append(json.loads(bench("host", "pads"))["pads"]["pad"])
        timings["Faust"].extend(voice.cost(peers.PAD_KEYS) for voice in voices)
        timings["Vital"].append(peers.vital_voice(peers.vital_pad(), 60))
    return {name: min(costs) for name, costs in timings.items()}


def purity(voices: Sequence[compiled.Voice]) -> dict[Entrant, float]:
    """The worst spur on every fifth of the keys that are timed."""

    def worst(name: str, play: Callable[..., Samples], *choices: object) -> float:
        work: Work = WORKS[name]
        return max(worst_spur(play(*choices, key), key, work.power) for key in work.keys[::5])

    figures: dict[Entrant, float] = {
        (voice.work, voice.peer, voice.name): worst(voice.work, voice.play) for voice in voices
    }
    for name, work in WORKS.items():
        figures[name, "Sinewright", "widest"] = worst(
            name, lambda flags, key: rendered(f"{flags} --note {key}"), work.flags
        )
        for opcode in work.opcodes:
            figures[name, "Csound", opcode] = worst(
                name, lambda opcode, key: peers.csound(opcode, [key], 2), opcode
            )
    return figures


def everything() -> Figures:
    built: list[compiled.Voice] = compiled.build()
    voices: list[compiled.Voice] = [voice for voice in built if voice.work in WORKS]
    plugin: dict[str, Any] = json.loads(
        bench("host", "instances", "voices", "by_key", "blocks", "effects", avx2=True)
    )
    return Figures(
        plugin=plugin,
        race=race(voices),
        purity=purity(voices),
        pads=pads([voice for voice in built if voice.work == "pad"]),
        presets=json.loads(bench("host", "presets", avx2=True))["presets"],
        kernels=[dict(json.loads(bench("kernels", avx2=avx2))) for avx2 in (False, True)],
        tables=bench("tables"),
        costs=costs(plugin["by_key"]),
        spurs=spurs(),
    )
