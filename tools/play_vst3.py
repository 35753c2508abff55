"""Plays a VST3 bundle through pedalboard, for the test that compares it with the CLAP.

Usage: play_vst3.py BUNDLE OUT.f32 < script.json

The script is a list of parts. Each has `seconds`, `parameters` (normalized values by name, set
at its start), `midi` (pairs of seconds and bytes), and `reload`, which first moves the state to a
new instance. The output is interleaved stereo at 48 kHz.
"""

import json
import sys
from typing import Any

import numpy as np
from pedalboard import load_plugin  # type: ignore[attr-defined]

RATE = 48_000


def main(bundle: str, output: str) -> None:
    plugin: Any = load_plugin(bundle)
    parts = []
    for part in json.load(sys.stdin):
        if part["reload"]:
            state, plugin = plugin.raw_state, load_plugin(bundle)
            plugin.raw_state = state
        parameters = {parameter.name: parameter for parameter in plugin.parameters.values()}
        for name, normalized in part["parameters"].items():
            parameters[name].raw_value = normalized
        # Adding a quarter of a sample keeps each event on its sample, however pedalboard rounds.
        midi = [(bytes(data), (round(time * RATE) + 0.25) / RATE) for time, data in part["midi"]]
        parts.append(plugin(midi, part["seconds"], RATE, buffer_size=512, reset=False))
    np.concatenate(parts, axis=1).T.astype("<f4").tofile(output)


if __name__ == "__main__":
    main(*sys.argv[1:])
