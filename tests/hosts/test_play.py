"""`sinewright play` on a JACK server with no hardware."""

import contextlib
import os
import signal
import subprocess
import time

import numpy as np
import pytest
from daw import COMMAND, amplitude, cents, db, key_hz

RATE = 44_100


@contextlib.contextmanager
def running(*command, patience=10):
    with subprocess.Popen(command) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(patience)
            finally:
                process.kill()


def wait_for_port(ending):
    for _ in range(300):
        ports = subprocess.run(["jack_lsp"], check=False, capture_output=True, text=True).stdout
        if found := [port for port in ports.splitlines() if port.endswith(ending)]:
            return found[0]
        time.sleep(0.1)
    raise TimeoutError(f"no JACK port ends with {ending}")


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"sinewright-test-{os.getpid()}")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    monkeypatch.delenv("DISPLAY", raising=False)
    # The usual 2,048 ports take 107 MB of /dev/shm, and a container has only 64 MiB.
    options = f"--no-realtime --sync --port-max 64 -d dummy -r {RATE} -p 2048"
    # A synchronous server waits 10 s at a time for a client that has gone without a word.
    with running("jackd", *options.split(), patience=60) as jackd:
        wait_for_port("playback_1")
        yield jackd


def test_ctrl_c_quits_though_the_server_never_answers(server, tmp_path):
    with running(COMMAND, "play", "--backend", "jack") as player:
        record = ["jack_rec", "-f", tmp_path / "take.wav", "-d", "2"]
        subprocess.run([*record, wait_for_port("output_1")], check=True, timeout=60)
        server.send_signal(signal.SIGSTOP)
        try:
            player.send_signal(signal.SIGINT)
            assert player.wait(10) == 0
        finally:
            server.send_signal(signal.SIGCONT)


def test_a_note_sent_over_jack_is_recorded_in_tune(server, tmp_path):
    with contextlib.ExitStack() as stack:
        player = stack.enter_context(running(COMMAND, "play", "--backend", "jack"))
        # Key 60, at velocity 64, for all but the last sample of every second.
        stack.enter_context(running("jack_midiseq", "keys", str(RATE), "0", "60", str(RATE - 1)))
        subprocess.run(
            ["jack_connect", wait_for_port("keys:out"), wait_for_port("midi_input")], check=True
        )
        record = ["jack_rec", "-f", tmp_path / "take.wav", "-d", "4", "-b", "32", "-B", "1000000"]
        subprocess.run([*record, wait_for_port("output_1")], check=True, timeout=60)
    assert player.returncode == 0

    raw = subprocess.check_output(["sox", tmp_path / "take.wav", "-t", "f64", "-"])
    pieces = np.split(np.frombuffer(raw)[: 40 * 4096], 40)
    # Most pieces are of a held note. The rest hold its start, its end or a late block.
    hz = key_hz(60)
    assert np.median([db(amplitude(piece, hz, RATE)) for piece in pieces]) == pytest.approx(
        -12 + db(64 / 127), abs=0.01
    )
    assert np.median([abs(cents(piece, hz, RATE)) for piece in pieces if piece.any()]) < 0.005
