"""Measures everything, and writes the plots and the marked parts of the pages on performance."""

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


def ratio(figure: float) -> str:
    return f"{figure:.1f}" if figure < 100 else f"{figure:.0f}"


def share_of_a_core(nanoseconds: float) -> str:
    return f"{nanoseconds * peers.RATE / 1e7:.2f} %"


def pad_peers(pads: dict[str, float]) -> str:
    names: dict[str, str] = {
        "pad": "Sinewright, with AVX2",
        "widest": "Sinewright, with the widest vectors",
        "Csound": "Csound",
        "Faust": "Faust",
        "Vital": "Vital",
    }
    rows = ([name, f"{pads[it]:.1f}", ratio(pads[it] / pads["pad"])] for it, name in names.items())
    return table("The pad in | ns a sample for each note | Times Sinewright's cost", rows)


def pad_ways(pads: dict[str, float], effects_ns: float) -> str:
    names: dict[str, str] = {
        "pad": "As it is",
        "damped": "With Damping at 2 dB/s",
        "stretched": "With Stretch at 1 %",
        "driven": "With Filter Drive at 20 dB",
        "short": "In blocks of 32",
    }
    rows = (
        [name, f"{pads[it]:.1f}", f"{pads[it] / pads['pad']:.2f}", share_of_a_core(16 * pads[it])]
        for it, name in names.items()
    )
    heading: str = (
        "The pad | ns a sample for each note | Times the cost | Share of a core for 16 notes"
    )
    notes: str = ratio(effects_ns / pads["pad"])
    return (
        f"{table(heading, rows)}\n\n"
        f"Chorus, delay, reverb and limiter together cost as much as {notes} of the pad's notes."
    )


def preset_summary(presets: dict[str, list[float]]) -> str:
    ratios: dict[str, float] = {name: own / pad for name, (own, pad) in presets.items()}
    dearest: str = max(ratios, key=ratios.__getitem__)
    return (
        f"Of the {len(ratios)} factory presets, the median one costs {np.median([*ratios.values()]):.2f} "
        f"times as much as the pad.\nThe dearest is {dearest}, at {ratio(ratios[dearest])} times, "
        f"or {share_of_a_core(presets[dearest][0])} of a core."
    )


def preset_costs(presets: dict[str, list[float]]) -> str:
    rows = (
        [name, f"{own:.0f}", f"{own / pad:.2f}", share_of_a_core(own)]
        for name, (own, pad) in sorted(presets.items())
    )
    return table("Preset | ns a sample | Times the pad's cost | Share of a core", rows)


def race(figures: Figures) -> str:
    def row(name: str) -> list[str]:
        widest, ours = (figures.race[name, "Sinewright", vectors] for vectors in ("widest", "AVX2"))
        others = [(ns, peer) for (work, peer, _), ns in figures.race.items() if work == name]
        csound: float = min(ns for ns, peer in others if peer == "Csound")
        fastest, peer = min(other for other in others if other[1] != "Sinewright")
        return [
            *(WORKS[name].title, f"{ours:.2f}", f"{widest:.2f}"),
            *(ratio(csound / ours), peer, ratio(fastest / ours)),
        ]

    heading: str = (
        "Voice | ns a sample with AVX2 | With the widest vectors | Times as fast as Csound"
    )
    return table(f"{heading} | Fastest peer | Times as fast", map(row, WORKS))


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


def motion(voices: dict[str, dict[str, float]]) -> str:
    ways: dict[str, str] = {
        "steady": "Held",
        "decaying": "While the envelope moves",
        "vibrato": "Under vibrato",
        "automated": "With Frequency automated",
        "short": "Held, in blocks of 32",
    }
    rows = (
        [name, *(f"{voices[wave][way]:.2f}" for wave in ("Sine", "Saw"))]
        for way, name in ways.items()
    )
    return table("ns a sample | Sine | Saw", rows)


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
    megabytes: float = (measure.TARGET / "bundled/Sinewright.clap").stat().st_size / 1e6
    return (
        f"The plugin is {megabytes:.1f} MB on Linux, with the window's font and the instruments.\n"
        + (
            "With the editor closed, the first instance is created and activated in {first_ms:.0f} ms, which includes\n"
            "building the shared tables. Each further one takes {further_ms:.1f} ms and allocates {further_mib:.2f} MiB."
        ).format(**figures.plugin["instances"])
    )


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
    rows = ([name, f"{ns:.1f}", share_of_a_core(ns)] for name, ns in costs.items())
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
        "pad": pad_peers(figures.pads),
        "ways": pad_ways(
            figures.pads, figures.plugin["effects"]["Chorus, delay, reverb and limiter"]
        ),
        "presets": preset_summary(figures.presets),
        "costs": preset_costs(figures.presets),
        "voices": race(figures),
        "entrants": entrants(figures),
        "motion": motion(figures.plugin["voices"]),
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
    for page in (PAGE, PAGE.with_name("preset-costs.md")):
        page.write_text(marked.sub(lambda it: f"{it[1]}{parts[it[2]]}\n{it[3]}", page.read_text()))
    print("\n\n".join(parts.values()))


if __name__ == "__main__":
    main()
