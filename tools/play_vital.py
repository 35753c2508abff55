"""Writes the last second of one held note of Vital's initial saw, as 32-bit floats at 48 kHz.

Usage: play_vital.py KEY > OUT.f32
"""

import sys

import vita

RATE = 48_000


def main(key: int) -> None:
    synth = vita.Synth()
    synth.set_sample_rate(RATE)
    audio = synth.render(key, 0.8, 2, 1.5)
    sys.stdout.buffer.write(audio[0, -RATE:].astype("=f4").tobytes())


if __name__ == "__main__":
    main(int(sys.argv[1]))
