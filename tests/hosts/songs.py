"""Standard MIDI Files for tests."""

from pathlib import Path

import mido

Timed = tuple[int, mido.Message | mido.MetaMessage]


def write(path: Path, *tracks: list[Timed]) -> Path:
    """Writes tracks of messages at absolute ticks, 480 to the quarter note."""
    file = mido.MidiFile(type=0 if len(tracks) == 1 else 1, ticks_per_beat=480)
    for messages in tracks:
        track, last = file.add_track(), 0
        for tick, message in sorted(messages, key=lambda timed: timed[0]):
            track.append(message.copy(time=tick - last))
            last = tick
    file.save(path)
    return path


def note(start: int, end: int, key: int, velocity: int = 127, channel: int = 0) -> list[Timed]:
    return [
        (start, mido.Message("note_on", note=key, velocity=velocity, channel=channel)),
        (end, mido.Message("note_off", note=key, channel=channel)),
    ]


def control(tick: int, controller: int, value: int, channel: int = 0) -> Timed:
    return tick, mido.Message("control_change", control=controller, value=value, channel=channel)


def bend(tick: int, value: int, channel: int = 0) -> Timed:
    """`value` runs from -8192 to 8191."""
    return tick, mido.Message("pitchwheel", pitch=value, channel=channel)
