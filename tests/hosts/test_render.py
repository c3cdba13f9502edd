"""The release build of `sinewright render`, beside SoX and the plugin."""

import os
import pty
import subprocess

import mido
import pytest
import songs
from daw import COMMAND, Daw, amplitude, cents, db, read_wav, sinewright


@pytest.mark.parametrize(("channels", "rate"), [(1, 11_025), (2, 48_000), (2, 384_000)])
@pytest.mark.parametrize("bits", [16, 24, 32])
def test_sox_reads_the_right_length_pitch_and_level(tmp_path, bits, channels, rate):
    out = tmp_path / "tone.wav"
    format_ = ["--bits", bits, "--channels", channels, "--rate", rate]
    sinewright("render", out, "--frequency", "997", "--level", "-6dB", "--seconds", 3, *format_)
    told = [int(subprocess.check_output(["soxi", flag, out])) for flag in ("-b", "-c", "-r", "-s")]
    assert told == [bits, channels, rate, 3 * rate]
    for channel in read_wav(out, channels):
        held = channel[rate // 10 : -rate // 10]
        assert abs(cents(held, 997, rate)) < 0.005
        assert db(amplitude(held, 997, rate)) == pytest.approx(-6, abs=0.001)


@pytest.mark.parametrize("waveform", ["sine", "saw"])
def test_a_midi_file_sounds_as_it_does_through_the_plugin(tmp_path, waveform):
    tempi = [
        (tick, mido.MetaMessage("set_tempo", tempo=tempo))
        for tick, tempo in [(0, 451_127), (700, 733_333)]
    ]
    chords = [
        *songs.note(3, 500, 48, 90),
        *songs.note(241, 950, 64, 60),
        *songs.note(1000, 1400, 48),
    ]
    chords += [songs.control(400, 64, 127), songs.control(1500, 64, 0), songs.control(1100, 1, 90)]
    lead = [*songs.note(130, 1333, 76, 110, channel=3)]
    lead += [songs.bend(200 + 7 * step, 80 * step, channel=3) for step in range(100)]
    song = songs.write(tmp_path / "song.mid", tempi, chords, lead)

    sinewright("render", tmp_path / "song.wav", "--midi", song, "--waveform", waveform)
    rendered = read_wav(tmp_path / "song.wav")
    # This host moves controllers to the start of their block.
    daw = Daw(block=1).set(Waveform=2 / 6 if waveform == "saw" else 0)
    daw.plugin.load_midi(str(song))
    hosted = daw.render(rendered.shape[1] + 1000)
    difference = db(abs(hosted[:, :-1000] - rendered).max() / abs(rendered).max())
    print(f"rendered against hosted: {difference:.1f} dB")
    assert difference < -100
    assert not hosted[:, -999:].any()


def test_sox_reads_a_render_from_a_pipe(tmp_path):
    line = f"'{COMMAND}' render - --preset smpte-imd | sox -t wav - '{tmp_path}/piped.wav'"
    subprocess.run(["bash", "-o", "pipefail", "-c", line], check=True)
    left = read_wav(tmp_path / "piped.wav")[0]
    assert len(left) == 96_000
    assert [amplitude(left[1000:-4000], hz) for hz in (60, 7000)] == pytest.approx(
        [0.08, 0.02], abs=1e-6
    )


def test_ten_minutes_take_no_more_memory_than_one():
    # One process is read twice, since the layout of memory differs by 500 KiB from run to run.
    command = [COMMAND, "render", "-", "--bits", "16", "--seconds", "660"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as render:

        def peak_kib_after(seconds):
            for _ in range(seconds):
                assert len(render.stdout.read(4 * 48_000)) == 4 * 48_000
            with open(f"/proc/{render.pid}/status") as status:
                return int(status.read().partition("VmHWM:")[2].split()[0])

        first = peak_kib_after(60)
        assert peak_kib_after(540) - first < 512


def test_a_long_job_shows_its_progress_on_a_terminal(tmp_path):
    terminal, its_end = pty.openpty()
    slow = [
        "--seconds",
        "3000",
        "--waveform",
        "saw",
        "--algorithm",
        "goertzel",
        "--frequency",
        "20",
    ]
    with subprocess.Popen([COMMAND, "render", tmp_path / "long.wav", *slow], stderr=its_end) as job:
        os.close(its_end)
        shown = os.read(terminal, 100)
        job.terminate()
    os.close(terminal)
    assert b"Rendering" in shown
    assert list(tmp_path.iterdir()) == []
