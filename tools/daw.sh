# shellcheck shell=bash
# Sourced by each DAW's sandbox.sh. It provides a temporary HOME, a virtual display, and helpers that drive windows.

# shellcheck disable=SC2034
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

fail() {
    echo "error: $*" >&2
    exit 1
}

need() {
    local program
    for program; do
        command -v "$program" >/dev/null || fail "$program is not installed"
    done
}

# Prints the end of the log $1, without the line that Ardour's Dummy backend prints for most MIDI events.
log_end() {
    echo
    grep -v '^DummyMidiBuffer' "$work/$1.log" | tail -n 20
}

# Stops the process $1. Qtractor answers SIGTERM by asking whether to save, so SIGKILL follows after 10 s.
stop() {
    kill "$1" 2>/dev/null || true
    timeout 10 tail --pid="$1" --sleep-interval=0.1 -f /dev/null || kill -KILL "$1" || true
    wait "$1" 2>/dev/null || true
}

# Stops the background jobs, newest first so that no client outlives its server, and removes $work.
clean_up() {
    local job
    for job in $(jobs -p | tac); do
        stop "$job"
    done
    rm -rf "$work"
}

# Creates the folder $work, which is removed when the script exits, and moves HOME into it.
enter_work_folder() {
    work=$(mktemp -d)
    trap clean_up EXIT
    export HOME=$work/home LC_ALL=C.UTF-8
    unset "${!XDG_@}"
    mkdir -p "$HOME/.config"
}

# Repeats a command until it succeeds, for up to 60 s. $1 describes the awaited condition, for the error message.
await() {
    local deadline=$((SECONDS + 60))
    until "${@:2}"; do
        ((SECONDS < deadline)) || fail "timed out waiting until $1: $(log_end gui)"
        sleep 0.5
    done
}

# Prints the id of the visible window whose title matches $1. Errors go to the log, because xdotool complains if another
# window closes during its search.
window() { xdotool search --onlyvisible --name "$1" 2>>"$work/gui.log"; }
is_closed() { ! window "$1" >/dev/null; }
has_exited() { ! kill -0 "$1" 2>/dev/null; }
has_window_manager() { xdotool get_num_desktops >/dev/null 2>&1; }
press() { xdotool windowactivate --sync "$1" key "${@:2}" 2>>"$work/gui.log"; }

start_display() {
    Xvfb -displayfd 3 -screen 0 1920x1200x24 -nolisten tcp \
        3>"$work/display" >>"$work/gui.log" 2>&1 &
    await "Xvfb runs" test -s "$work/display"
    DISPLAY=:$(<"$work/display")
    export DISPLAY
    openbox >>"$work/gui.log" 2>&1 &
    await "Openbox runs" has_window_manager
}

# Prints the left, top, right and bottom edges of the window $1, in screen pixels.
edges() {
    xwininfo -id "$1" | awk '/Absolute.*X/ { x = $NF } /Absolute.*Y/ { y = $NF }
        /Width/ { w = $NF } /Height/ { print x, y, x + w, y + $NF }'
}

# Fails unless the editor's window $1 fits inside the host's window $2.
expect_editor_in_frame() {
    local inner outer
    read -ra inner < <(edges "$1")
    read -ra outer < <(edges "$2")
    ((inner[0] >= outer[0] && inner[1] >= outer[1] &&
        inner[2] <= outer[2] && inner[3] <= outer[3])) ||
        fail "the editor (${inner[*]}) is cut off by its frame (${outer[*]})"
    echo "editor: $((inner[2] - inner[0])) x $((inner[3] - inner[1])), inside its frame"
}

# Turns up Filter Drive in the editor's window $1. The pauses give a software renderer time to draw
# a frame between the steps.
drag_drive() {
    local knob=(418 457)
    xdotool mousemove --window "$1" "${knob[@]}" sleep 1 mousedown 1 sleep 0.5
    for _ in {1..6}; do
        xdotool mousemove_relative -- 0 -10 sleep 0.2
    done
    xdotool mouseup 1 sleep 0.5
}
