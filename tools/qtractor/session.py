"""Makes, reads and edits a closed Qtractor session, since Qtractor has no scripting.

Usage: session.py SESSION.qtr create | get PARAMETER | add-lane | forget-parameters
"""

import shutil
import struct
import sys
from pathlib import Path
from xml.etree import ElementTree

from tune import LANE, NOTES, SECONDS

TICKS_PER_BEAT = 960
TICKS_PER_SECOND = 2 * TICKS_PER_BEAT
NOTE_OFF, NOTE_ON, CONTROLLER = 0x80, 0x90, 0xB0
END_OF_TRACK = bytes([0xFF, 0x2F, 0])

# Qtractor keeps a lane as the values of a controller in a MIDI file.
LANE_CONTROLLER = 3
LANE_XML = f"""
<curve-file>
  <filename>lane.mid</filename>
  <curve-items>
    <curve-item name="Osc 1 Fine" mode="Linear">
      <type>CONTROLLER</type>
      <channel>0</channel>
      <param>{LANE_CONTROLLER}</param>
      <process>1</process>
    </curve-item>
  </curve-items>
</curve-file>
"""


def variable_length(number: int) -> bytes:
    septets = [number & 0x7F]
    while number := number >> 7:
        septets.append(number & 0x7F | 0x80)
    return bytes(reversed(septets))


def write_midi(path: Path, events: list[tuple[float, bytes]]) -> None:
    """Writes messages, each with its time in seconds, as a file of one track."""
    track, now = b"", 0
    for seconds, message in [*events, (SECONDS, END_OF_TRACK)]:
        tick = round(seconds * TICKS_PER_SECOND)
        track += variable_length(tick - now) + message
        now = tick
    header = struct.pack(">4sIHHH", b"MThd", 6, 1, 1, TICKS_PER_BEAT)
    path.write_bytes(header + struct.pack(">4sI", b"MTrk", len(track)) + track)


def create(path: Path) -> None:
    events = []
    for note in NOTES:
        events.append((note.start, bytes([NOTE_ON, note.key, note.velocity])))
        events.append((note.end, bytes([NOTE_OFF, note.key, 0])))
    write_midi(path.with_name("tune.mid"), events)
    shutil.copyfile(Path(__file__).with_name("empty.qtr"), path)


def find(parent: ElementTree.Element, path: str) -> ElementTree.Element:
    element = parent.find(path)
    if element is None:
        sys.exit(f"error: the session has no {path}")
    return element


def add_lane(path: Path, synth: ElementTree.Element) -> None:
    events = [
        (seconds, bytes([CONTROLLER, LANE_CONTROLLER, round(127 * (cents + 100) / 200)]))
        for seconds, cents in LANE
    ]
    write_midi(path.with_name("lane.mid"), events)
    synth.append(ElementTree.fromstring(LANE_XML))


def main(path: Path, command: list[str]) -> None:
    if command == ["create"]:
        create(path)
        return
    session = ElementTree.parse(path).getroot()
    synth = find(session, "tracks/track[@type='midi']//plugin[@type='CLAP'][label='Octavolt']")
    match command:
        case ["get", name]:
            print(find(synth, f"params/param[@name='{name}']").text)
            return
        case ["add-lane"]:
            add_lane(path, synth)
        case ["forget-parameters"]:
            synth.remove(find(synth, "params"))
        case _:
            sys.exit(__doc__)
    path.write_bytes(b"<!DOCTYPE qtractorSession>\n" + ElementTree.tostring(session))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
