"""Writes the notes that each DAW's `patch` script plays.

Usage: patch_notes.py OUT.mid [SAMPLES_LATE]

The file has no control changes, because Ardour interpolates between their values.
"""

import sys
from pathlib import Path

from midi_file import NOTE_OFF, NOTE_ON, write_midi

RATE = 48000
SECONDS = 8
# The time unit, in samples. It is a whole number of blocks and of ticks, because Qtractor's export
# moves each note to the start of a block.
UNIT = 6400
# Each note's start and end in UNITs, key and velocity. Each ends between two arpeggiator steps,
# because Qtractor ends notes a few samples early.
NOTES = [
    (3, 12, 45, 127),
    (3, 12, 52, 96),
    (6, 12, 57, 64),
    (15, 27, 60, 110),
    (18, 27, 64, 80),
    (21, 27, 67, 100),
    (30, 42, 40, 127),
    (45, 53, 72, 50),
]


def main(path: str, samples_late: str = "0") -> None:
    events = [
        ((units * UNIT + int(samples_late)) / RATE, bytes([status, key, velocity]))
        for start, end, key, velocity in NOTES
        for units, status in [(start, NOTE_ON), (end, NOTE_OFF)]
    ]
    # A tick is one sample.
    write_midi(Path(path), events, SECONDS, ticks_per_beat=RATE // 2)


if __name__ == "__main__":
    main(*sys.argv[1:])
