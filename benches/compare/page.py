"""Measures everything, and writes the plots and the marked parts of docs/performance.md."""

import importlib.metadata
import platform
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path

import effects
import measure
import numpy as np
import peers
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from measure import WORKS, Curves, Figures
from peers import Samples

PAGE: Path = Path("docs/performance.md")
COLOURS: dict[str, str] = {"Goertzel": "#e69500", "Wavetable": "#c2410c", "Direct": "#8a6d3b"}
PEER_COLOURS: list[str] = ["#2563eb", "#0d9488", "#7c3aed"]


def table(heading: str, rows: Iterable[Iterable[object]]) -> str:
    rule: str = "|---" + "|---:" * heading.count("|") + "|"
    return "\n".join(
        [f"| {heading} |", rule, *("| " + " | ".join(map(str, row)) + " |" for row in rows)]
    )


def machine() -> str:
    about: str = Path("/proc/cpuinfo").read_text()
    name: str = re.findall(r"model name\s*: (.*)", about)[0]
    vectors: str = (
        "AVX-512" if "avx512_vbmi2" in about else "AVX2" if "avx2" in about else "128-bit vectors"
    )
    faust: str = subprocess.check_output(["faust", "--version"], text=True).split()[2]
    virtual: str = ", in a virtual machine" if "hypervisor" in about else ""
    return (
        f"Measured on {platform.system()} on an {name} with {vectors}{virtual},\n"
        f"beside Csound {peers.csound_version()}, FunDSP 0.23, Faust {faust} and Vital as PyPI's `vita` {importlib.metadata.version('vita')}."
    )


def judged(figure: float, goal: float | None, at_most: bool = False) -> list[str]:
    """A figure and its goal, as two cells."""
    met: bool = goal is None or (figure <= goal if at_most else figure >= goal)
    return [
        f"{figure:.2f}" if figure < 10 else f"{figure:.1f}",
        f"{goal or ''}{'' if met else ', **missed**'}",
    ]


def race(figures: Figures) -> str:
    def row(name: str) -> list[str]:
        ours, avx2 = (figures.race[name, "Sinewright", vectors] for vectors in ("widest", "AVX2"))
        others = [(ns, peer) for (work, peer, _), ns in figures.race.items() if work == name]
        csound: float = min(ns for ns, peer in others if peer == "Csound")
        fastest, peer = min(other for other in others if other[1] != "Sinewright")
        goals: tuple[float, float] = WORKS[name].goals
        return [
            *(WORKS[name].title, f"{ours:.2f}", f"{avx2:.2f}"),
            *(*judged(csound / ours, goals[0]), peer, *judged(fastest / ours, goals[1])),
        ]

    heading: str = "Voice | ns a sample | With AVX2 | Times as fast as Csound | Goal | Fastest peer"
    return table(f"{heading} | Times as fast | Goal", map(row, WORKS))


def entrants(figures: Figures) -> str:
    def cell(name: str, peer: str) -> str:
        mine = sorted((figures.race[it], it) for it in figures.purity if it[:2] == (name, peer))
        return "<br>".join(
            f"{ns:.2f} ns, {figures.purity[it]:.0f} dB" + f" (`{it[2]}`)" * (peer != "Sinewright")
            for ns, it in mine
        )

    names: list[str] = ["Sinewright", "Csound", "FunDSP", "Faust"]
    rows = ([work.title, *(cell(name, peer) for peer in names)] for name, work in WORKS.items())
    return table(" | ".join(["Voice", *names]), rows)


def goals(figures: Figures) -> str:
    kernel, voices = figures.kernels[0], figures.plugin["voices"]
    steady, recurrence = kernel["Goertzel sine, steady"][1], kernel["Scalar f64 recurrence"][0]
    faster: list[tuple[str, float, float]] = [
        (
            "A whole held sine voice, seeded with seven others, against `sin`",
            kernel["Scalar `sin`"][0] / voices["Sine"]["steady"],
            80,
        ),
        (
            "A lone steady sine kernel at its slowest place, against that",
            kernel["Scalar `sin`"][0] / steady,
            80,
        ),
        ("The same, against the scalar recurrence", recurrence / steady, 5),
        (
            "Goertzel sum per harmonic, against that",
            recurrence / kernel["Goertzel sum, per harmonic"][0],
            25,
        ),
        (
            "A held sine voice in blocks of 32, against Csound's at that size",
            figures.csound_short / voices["Sine"]["short"],
            10,
        ),
        (
            "16 unison saws, against Vital without oversampling",
            figures.vital_unison / voices["unison"],
            10,
        ),
    ]
    dearer: list[tuple[str, str, str, float | None]] = [
        ("under vibrato, against steady", "vibrato", "steady", 2.5),
        ("with Frequency automated, against steady", "automated", "steady", 2.5),
        ("while the envelope moves, against steady", "decaying", "steady", None),
        ("as 256 voices, against 25", "whole_256", "whole_25", 11),
    ]
    rows: list[list[str]] = [
        [f"{wave} {name}", *judged(voices[wave][way] / voices[wave][base], most, at_most=True)]
        for wave in ("Sine", "Saw")
        for name, way, base, most in dearer
    ]
    for name, way, base, most in [
        (
            "Filtered saw with Env 2 on Cutoff and the LFO on Pitch, against steady",
            "swept",
            "filtered",
            2,
        ),
        ("Stretched partials with Damping, against without", "damped", "stretched", None),
    ]:
        moving, still = (figures.race[it, "Sinewright", "widest"] for it in (way, base))
        rows.append([name, *judged(moving / still, most, at_most=True)])
    first: str = table(
        "Work | Times as fast | Goal", ([name, *judged(*rest)] for name, *rest in faster)
    )
    return f"{first}\n\n{table('Voice | Times the cost | Goal', rows)}"


def kernels(figures: Figures) -> str:
    widest, avx2 = figures.kernels
    rows = (
        [name, *(f"{ns:.3f}" for ns in (*both, avx2[name][0]))] for name, both in widest.items()
    )
    return table("Kernel | ns a sample | At the slowest place | With AVX2", rows)


def extremes(figures: Figures) -> str:
    def row(waveform: str, name: str) -> list[str]:
        cost: list[float] = list(figures.costs[waveform].get(name, {}).values())
        spurs: dict[int, float] = figures.spurs[waveform][name]
        span: str = f"{min(cost):.2f} to {max(cost):.2f}" if cost else ""
        return [f"{waveform}, {name}", span, f"{max(spurs.values()):.0f}"]

    rows = (row(waveform, name) for waveform, names in figures.spurs.items() for name in names)
    return table("Voice | ns a sample | Worst spur, dB", rows)


def blocks(figures: Figures) -> str:
    rows = (
        [
            case["name"],
            case["blocks"],
            *(f"{100 * rank:.1f} %" for rank in (*case["thread"], *case["wall"][1:])),
        ]
        for case in figures.plugin["blocks"]
    )
    return table(
        "Case | Blocks | Median | 99.9th percentile | Maximum | 99.9th by the wall | Maximum by the wall",
        rows,
    )


def instances(figures: Figures) -> str:
    return (
        "With the editor closed, the first instance is created and activated in {first_ms:.0f} ms, which includes\n"
        "building the shared tables. Each further one takes {further_ms:.1f} ms and allocates {further_mib:.2f} MiB."
    ).format(**figures.plugin["instances"])


def reverbs() -> str:
    def row(name: str, figures: dict[str, float]) -> list[str]:
        shares: list[float] = [figures[it] for it in ("flatness", "repetition", "left and right")]
        error: str = f"{100 * figures['decay error']:.1f} %"
        return [name, f"{figures['mixing']:.0f} ms", *(f"{it:.3f}" for it in shares), error]

    heading: str = "Reverb | Mixing | Flatness | Repetition | Left and right | Error of Decay"
    return table(heading, (row(*entry) for entry in effects.reverbs().items()))


def drives() -> str:
    heading: str = " | ".join(["Worst spur, dB", *(f"Key {key}" for key in effects.DRIVEN_KEYS)])
    rows = ([name, *(f"{it:.0f}" for it in spurs)] for name, spurs in effects.drives().items())
    return table(heading, rows)


def effect_costs(costs: dict[str, float]) -> str:
    rows = ([name, f"{ns:.1f}", f"{ns * peers.RATE / 1e7:.2f} %"] for name, ns in costs.items())
    return table("Effect | ns a sample | Share of a core", rows)


def plot(curves: Curves, label: str, scale: str, name: str) -> None:
    figure: Figure = Figure(figsize=(10, 3.8), layout="constrained")
    for axes, (waveform, by_name) in zip(
        figure.subplots(1, 2, sharey=True), curves.items(), strict=True
    ):
        peer_colours = iter(PEER_COLOURS)
        for way, by_key in by_name.items():
            colour, style = (COLOURS[way], "-") if way in COLOURS else (next(peer_colours), "--")
            axes.plot(
                list(by_key), list(by_key.values()), style, color=colour, label=way, linewidth=1.4
            )
        axes.set(title=waveform, xlabel="Key", ylabel=label, yscale=scale, xticks=measure.OCTAVES)
        axes.label_outer()
        axes.grid(alpha=0.25)
        axes.legend(
            ncols=3, fontsize=8, frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.17)
        )
    figure.savefig(PAGE.with_name(name), dpi=100)


def plot_fm() -> None:
    figure: Figure = Figure(figsize=(10, 3.8), layout="constrained")
    window: Samples = np.kaiser(4096, 24)
    for axes, algorithm in zip(figure.subplots(1, 2, sharey=True), ["Direct", "Auto"], strict=True):
        flags: str = "--sweep 100:10k --sine2-ratio 3 --fm 5 --level 0 --seconds 60"
        sweep: Samples = measure.rendered(f"{flags} --algorithm {algorithm}")
        frames: Samples = sweep[4096 : 702 * 4096].reshape(-1, 4096) * window
        lines: Samples = abs(np.fft.rfft(frames)).T * 2 / window.sum()
        image: AxesImage = axes.imshow(
            20 * np.log10(lines + 1e-12),
            origin="lower",
            aspect="auto",
            extent=(2, 4, 0, 24),
            cmap="magma",
            vmin=-140,
            vmax=0,
        )
        axes.set(title=algorithm, xlabel="Frequency", ylabel="kHz")
        axes.set_xticks([2, 3, 4], ["100 Hz", "1 kHz", "10 kHz"])
        axes.label_outer()
    figure.colorbar(image, label="dBFS")
    figure.savefig(PAGE.with_name("fm.png"), dpi=100)


def main() -> None:
    figures: Figures = measure.everything()
    plot(figures.costs, "ns a sample", "log", "cost.png")
    plot(figures.spurs, "Worst spur, dB", "linear", "spurs.png")
    plot_fm()
    parts: dict[str, str] = {
        "machine": machine(),
        "voices": race(figures),
        "entrants": entrants(figures),
        "goals": goals(figures),
        "extremes": extremes(figures),
        "reverbs": reverbs(),
        "drives": drives(),
        "effects": effect_costs(figures.plugin["effects"]),
        "blocks": blocks(figures),
        "instances": instances(figures),
        "tables": figures.tables.strip(),
        "kernels": kernels(figures),
    }
    marked: re.Pattern[str] = re.compile(r"(<!-- (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
    PAGE.write_text(
        marked.sub(lambda part: f"{part[1]}{parts[part[2]]}\n{part[3]}", PAGE.read_text())
    )
    print("\n\n".join(parts.values()))


if __name__ == "__main__":
    main()
