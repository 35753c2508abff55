"""Defines the session's notes and automation, for session.py to write and measure.py to check."""

from typing import NamedTuple

RATE = 48000
# The length of the clip in empty.qtr.
SECONDS = 8


class Note(NamedTuple):
    start: float
    end: float
    key: int
    velocity: int


NOTES = [
    Note(start=0.5, end=1.5, key=45, velocity=127),
    Note(start=2.5, end=3.5, key=60, velocity=127),
    Note(start=4.5, end=5.5, key=69, velocity=64),
    Note(start=6.5, end=7.5, key=52, velocity=127),
]

# The automation points of Osc 1 Fine, as seconds and cents.
AUTOMATION = [(0.0, -100.0), (4.0, 100.0), (8.0, -100.0)]
