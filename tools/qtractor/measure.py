"""Fails unless each note of an export starts, stops, and has the pitch and level that it should."""

import argparse
import struct
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tune import AUTOMATION, NOTES, RATE, SECONDS, Note

Samples = NDArray[np.float64]

CENTS_TOLERANCE = 0.1
# The automation moves by 50 cents per second, and Qtractor's blocks and the smoothing delay it.
AUTOMATION_CENTS_TOLERANCE = 2.0
DB_TOLERANCE = 0.25
# Qtractor's export delivers each note one block late, which is 256 samples here.
MAX_ONSET_MS = 8.0
SILENCE = 1e-5
# The envelope has settled this many seconds after a note's start, and after its end.
SETTLED, RELEASED = 0.2, 0.4

# The Init patch: the RMS of its saw (peak 0.5 at a Volume of 0 dB), its Volume and Amp Velocity.
SAW_RMS = 0.5 / 3**0.5
VOLUME_DB = -10
AMP_VELOCITY = 0.7


def read_stereo(path: Path) -> Samples:
    contents = path.read_bytes()
    encoding, channels, rate = struct.unpack_from("<HHI", contents, contents.index(b"fmt ") + 8)
    samples = np.frombuffer(contents[contents.index(b"data") + 8 :], "<f4")
    if (encoding, channels, rate, len(samples)) != (3, 2, RATE, 2 * SECONDS * RATE):
        sys.exit(f"error: {path.name} is not {SECONDS} s of stereo floats at {RATE} Hz")
    return samples.astype(np.float64).reshape(-1, 2)


def between(sound: Samples, start: float, end: float) -> Samples:
    return sound[round(start * RATE) : round(end * RATE)]


def cents_from_key(saw: Samples, key: int) -> float:
    """Returns the mean pitch in cents from `key`, measured from the falling zero crossings."""
    before = np.flatnonzero((saw[:-1] > 0) & (saw[1:] <= 0))
    if len(before) < 2:
        return float("nan")
    times = (before + saw[before] / (saw[before] - saw[before + 1])) / RATE
    hertz = (len(times) - 1) / (times[-1] - times[0])
    return float(1200 * np.log2(hertz / 440) - 100 * (key - 69))


def expected_level(note: Note) -> float:
    velocity_gain = 1 - AMP_VELOCITY + AMP_VELOCITY * (note.velocity / 127) ** 2
    return float(20 * np.log10(SAW_RMS * velocity_gain)) + VOLUME_DB


def automation_cents(note: Note) -> float:
    """Returns the automation's mean during the note, which falls within one linear segment."""
    times, cents = zip(*AUTOMATION, strict=True)
    return float(np.interp((note.start + note.end) / 2, times, cents))


def errors_of_note(sound: Samples, note: Note, cents: float, tolerance: float) -> list[str]:
    """Prints the note's measurements, and returns the checks that it fails."""
    held = between(sound, note.start + SETTLED, note.end - SETTLED)
    if not np.any(np.abs(held) > SILENCE):
        return ["is silent"]
    level = expected_level(note)
    measured_level = 10 * np.log10(np.mean(held**2))
    measured_cents = cents_from_key(held, note.key)
    sounding = np.abs(between(sound, note.start - SETTLED, note.end)) > SILENCE
    onset = 1000 * (np.argmax(sounding) / RATE - SETTLED)
    after = between(sound, note.end + RELEASED, note.end + RELEASED + SETTLED)
    print(
        f"  key {note.key}: {measured_cents:+7.2f} ct (expected {cents:+4.0f}),"
        f" {measured_level:.2f} dBFS RMS (expected {level:.2f}), {onset:.1f} ms late"
    )
    checks = {
        "has the wrong pitch": abs(measured_cents - cents) <= tolerance,
        "has the wrong level": abs(measured_level - level) <= DB_TOLERANCE,
        "starts at the wrong time": 0 <= onset <= MAX_ONSET_MS,
        "does not stop": np.all(np.abs(after) <= SILENCE),
    }
    return [error for error, passed in checks.items() if not passed]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("export", type=Path)
    parser.add_argument("--coarse", type=int, default=0, help="Osc 1 Coarse, in semitones")
    parser.add_argument("--lane", action="store_true", help="Osc 1 Fine follows its automation")
    arguments = parser.parse_args()

    print(f"{arguments.export.stem}:")
    left, right = read_stereo(arguments.export).T
    errors = [] if np.array_equal(left, right) else ["the channels differ"]
    tolerance = AUTOMATION_CENTS_TOLERANCE if arguments.lane else CENTS_TOLERANCE
    for note in NOTES:
        cents = 100 * arguments.coarse + (automation_cents(note) if arguments.lane else 0)
        for error in errors_of_note(left, note, cents, tolerance):
            errors.append(f"key {note.key} {error}")
    if errors:
        sys.exit(f"error: in {arguments.export.name}, {'; '.join(errors)}")


if __name__ == "__main__":
    main()
