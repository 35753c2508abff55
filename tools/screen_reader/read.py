"""Reads the open editor through AT-SPI, as a screen reader does, and operates three controls."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pyatspi

TIMEOUT_SECONDS = 20
# The Voice page and the controls that every page shows add up to more than this.
MIN_CONTROLS = 150
VALUED_ROLES = {"slider", "combo box"}

# pyatspi has no type annotations.
Node = Any


def descendants(node: Node) -> Iterator[Node]:
    for child in node:
        yield child
        yield from descendants(child)


def controls() -> list[Node]:
    windows = [window for program in pyatspi.Registry.getDesktop(0) for window in program]
    nodes = [
        node for window in windows if window.name == "Octavolt" for node in descendants(window)
    ]
    return [node for node in nodes if node.getState().contains(pyatspi.STATE_FOCUSABLE)]


def wait_for(what: str, is_done: Callable[[], bool]) -> None:
    end = time.monotonic() + TIMEOUT_SECONDS
    while not is_done():
        if time.monotonic() > end:
            sys.exit(f"waited in vain for {what}")
        time.sleep(0.2)


def main() -> None:
    wait_for("the editor's controls", lambda: len(controls()) >= MIN_CONTROLS)
    found = controls()
    for node in found:
        if not node.name:
            sys.exit(f"a {node.getRoleName()} has no name")
        if node.getRoleName() in VALUED_ROLES:
            node.queryValue()
    print(f"{len(found)} controls:", dict(Counter(node.getRoleName() for node in found)))

    by_name = {node.name: node for node in found}
    cutoff, sync, tab = by_name["Filter Cutoff"], by_name["Osc 2 Sync"], by_name["Effects"]
    cutoff.queryComponent().grabFocus()
    wait_for("the focus", lambda: bool(cutoff.getState().contains(pyatspi.STATE_FOCUSED)))
    cutoff.queryValue().currentValue = 440
    wait_for("the new cutoff", lambda: bool(cutoff.description.startswith("440 Hz")))
    sync.queryAction().doAction(0)
    wait_for("the switch", lambda: bool(sync.description.startswith("On")))
    for node in cutoff, sync, by_name["Osc 1 Model"]:
        extents = tuple(node.queryComponent().getExtents(pyatspi.DESKTOP_COORDS))
        print(f"{node.name}, {node.getRoleName()}, at {extents}: {node.description}")
    tab.queryAction().doAction(0)
    wait_for("the Effects page", lambda: any(node.name == "Reverb Mix" for node in controls()))


if __name__ == "__main__":
    main()
