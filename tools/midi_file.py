"""Writes the MIDI files that the DAWs play."""

import struct
from pathlib import Path

NOTE_OFF, NOTE_ON, CONTROLLER = 0x80, 0x90, 0xB0
END_OF_TRACK = bytes([0xFF, 0x2F, 0])


def variable_length(number: int) -> bytes:
    septets = [number & 0x7F]
    while number := number >> 7:
        septets.append(number & 0x7F | 0x80)
    return bytes(reversed(septets))


def write_midi(
    path: Path, events: list[tuple[float, bytes]], seconds: float, ticks_per_beat: int = 960
) -> None:
    """Writes messages, each with its time in seconds, as one track at 120 BPM."""
    track, now = b"", 0
    for time, message in [*sorted(events), (seconds, END_OF_TRACK)]:
        tick = round(2 * time * ticks_per_beat)
        track += variable_length(tick - now) + message
        now = tick
    header = struct.pack(">4sIHHH", b"MThd", 6, 1, 1, ticks_per_beat)
    path.write_bytes(header + struct.pack(">4sI", b"MTrk", len(track)) + track)
