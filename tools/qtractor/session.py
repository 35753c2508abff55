"""Makes, reads and edits a closed Qtractor session, since Qtractor has no scripting.

Usage: session.py SESSION.qtr create | get PARAMETER | add-lane | forget-parameters | arm | recorded
"""

import shutil
import sys
from pathlib import Path
from xml.etree import ElementTree

from tune import AUTOMATION, NOTES, SECONDS

from midi_file import CONTROLLER, NOTE_OFF, NOTE_ON, write_midi

# Qtractor stores automation as control changes in a MIDI file.
AUTOMATION_CC = 3
CURVE_XML = f"""
<curve-file>
  <filename>lane.mid</filename>
  <curve-items>
    <curve-item name="Osc 1 Fine" mode="Linear">
      <type>CONTROLLER</type>
      <channel>0</channel>
      <param>{AUTOMATION_CC}</param>
      <process>1</process>
    </curve-item>
  </curve-items>
</curve-file>
"""


def create(path: Path) -> None:
    events = []
    for note in NOTES:
        events.append((note.start, bytes([NOTE_ON, note.key, note.velocity])))
        events.append((note.end, bytes([NOTE_OFF, note.key, 0])))
    write_midi(path.with_name("tune.mid"), events, SECONDS)
    shutil.copyfile(Path(__file__).with_name("empty.qtr"), path)


def find(parent: ElementTree.Element, path: str) -> ElementTree.Element:
    element = parent.find(path)
    if element is None:
        sys.exit(f"error: the session has no {path}")
    return element


def add_automation(path: Path, synth: ElementTree.Element) -> None:
    events = [
        (seconds, bytes([CONTROLLER, AUTOMATION_CC, round(127 * (cents + 100) / 200)]))
        for seconds, cents in AUTOMATION
    ]
    write_midi(path.with_name("lane.mid"), events, SECONDS)
    synth.append(ElementTree.fromstring(CURVE_XML))


def arm(path: Path, synth: ElementTree.Element) -> None:
    """Arms an empty curve for each parameter. Qtractor saves only the curves that have points."""
    write_midi(path.with_name("lane.mid"), [], SECONDS)
    curves = ElementTree.fromstring(CURVE_XML)
    items = find(curves, "curve-items")
    items.clear()
    for parameter in synth.iterfind("params/param"):
        item = ElementTree.SubElement(items, "curve-item", name=parameter.attrib["name"])
        ElementTree.SubElement(item, "capture").text = "1"
    synth.append(curves)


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
            add_automation(path, synth)
        case ["arm"]:
            arm(path, synth)
        case ["recorded"]:
            for curve in synth.iterfind("curve-file/curve-items/curve-item"):
                print(curve.get("name"))
            return
        case ["forget-parameters"]:
            synth.remove(find(synth, "params"))
        case _:
            sys.exit(__doc__)
    path.write_bytes(b"<!DOCTYPE qtractorSession>\n" + ElementTree.tostring(session))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
