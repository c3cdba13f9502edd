"""How good a reverb is, from its impulse response at 48 kHz: an array of two rows."""

import math

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.floating]

RATE: int = 48_000

# With these, `sinewright render` plays one sample into a reverb of 2 s that has no Damping.
IMPULSE_FLAGS: str = (
    "--note 69 --waveform square --frequency 0.01 --phase 90 --attack 0 --decay 0.02ms --sustain 0"
    " --level 0 --seconds 5 --reverb-mix 100 --reverb-decay 2 --reverb-damping 0"
)


def octave(response: Samples, centre: float) -> Samples:
    """By a Butterworth response of 48 dB an octave on each side, with no phase."""
    length: int = response.shape[-1]
    ratio: Samples = np.fft.rfftfreq(2 * length, 1 / RATE) / centre + 1e-12
    gain: Samples = ((1 + (2 * ratio**2) ** -8) * (1 + (ratio**2 / 2) ** 8)) ** -0.5
    return np.fft.irfft(np.fft.rfft(response, 2 * length) * gain)[..., :length]


def decay_seconds(band: Samples) -> float:
    """RT60, from the energy that is left between -5 and -35 dB."""
    left: Samples = np.cumsum(np.square(band).sum(axis=0)[::-1])[::-1]
    decibels: Samples = 10 * np.log10(left / left[0] + 1e-30)
    within: NDArray[np.intp] = np.flatnonzero((decibels < -5) & (decibels > -35))
    return float(-60 / np.polyfit(within / RATE, decibels[within], 1)[0])


def mixing_milliseconds(response: Samples) -> float:
    """When Abel and Huang's echo density first averages 0.9 of a noise's, over 20 ms."""
    weights: Samples = np.hanning(RATE // 50) / np.hanning(RATE // 50).sum()
    padded: Samples = np.pad(response, ((0, 0), (len(weights) // 2, 0)))

    def density(millisecond: int) -> float:
        frame: Samples = padded[:, millisecond * RATE // 1000 :][:, : len(weights)]
        outliers = np.square(frame) > (np.square(frame) @ weights)[:, None]
        return float(np.mean(outliers @ weights)) / math.erfc(math.sqrt(0.5))

    densities: list[float] = [density(millisecond) for millisecond in range(980)]
    return next((ms for ms in range(960) if np.mean(densities[ms : ms + 20]) >= 0.9), math.inf)


def levelled_tail(response: Samples) -> Samples:
    """From 0.3 to 1.5 s and from 250 Hz to 4 kHz, made steady and white."""
    seconds: Samples = np.arange(int(1.2 * RATE)) / RATE
    tail: Samples = np.zeros((2, len(seconds)))
    for centre in 250 * 2 ** np.arange(0.5, 4):
        band: Samples = octave(response, centre)
        part: Samples = band[:, int(0.3 * RATE) :][:, : len(seconds)]
        part = part * 10 ** (3 * seconds / decay_seconds(band))
        tail += part * math.sqrt(centre) / part.std()
    return tail


def flatness(tail: Samples) -> float:
    """The geometric over the arithmetic mean of the spectrum, each line against the 200 Hz around it."""
    length: int = tail.shape[1]
    hz: Samples = np.fft.rfftfreq(length, 1 / RATE)
    around: Samples = np.ones(int(200 / hz[1]) | 1)
    powers: Samples = abs(np.fft.rfft(tail * np.hanning(length))) ** 2
    fine: Samples = np.array([power / np.convolve(power, around, "same") for power in powers])
    fine = fine[:, (hz >= 300) & (hz < 3500)]
    return float(np.exp(np.log(fine).mean()) / fine.mean())


def tallest_correlation(first: Samples, second: Samples, lags: range) -> float:
    spectra: Samples = np.fft.rfft([first, second], 2 * len(first))
    products: Samples = np.fft.irfft(spectra[0] * spectra[1].conj())
    return float(abs(products[lags]).max() / np.linalg.norm(first) / np.linalg.norm(second))


def measure(response: Samples) -> dict[str, float]:
    height: Samples = abs(response).max(axis=0)
    response = response[:, np.argmax(height > height.max() / 100) :].astype(float)
    tail: Samples = levelled_tail(response)
    decays: Samples = np.array([decay_seconds(octave(response, 250 * 2**n)) for n in range(5)])
    flutters: range = range(RATE // 200, RATE // 2)
    return {
        "mixing": mixing_milliseconds(response),
        "flatness": flatness(tail),
        "repetition": max(tallest_correlation(side, side, flutters) for side in tail),
        "left and right": tallest_correlation(*response[:, int(0.08 * RATE) :], range(-48, 49)),
        "decay error": float(abs(decays / 2 - 1).max()),
    }
