"""How smooth the reverb's tail is, in the release build."""

import numpy as np
import pytest
import reverb
from daw import read_wav, sinewright


@pytest.mark.parametrize("size", [0, 25, 50, 75, 100])
def test_the_reverbs_tail_is_as_smooth_as_noise(tmp_path, size):
    out = tmp_path / "impulse.wav"
    sinewright("render", out, *reverb.IMPULSE_FLAGS.split(), "--reverb-size", size)
    figures = reverb.measure(np.array(read_wav(out, 2)))
    assert figures["mixing"] <= 100 and figures["flatness"] >= 0.54, figures
    assert figures["repetition"] <= 0.06 and figures["left and right"] <= 0.06, figures
    assert figures["decay error"] <= 0.07, figures
