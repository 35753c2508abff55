# shellcheck shell=bash
# Sourced by `run` and `editor`: an Ardour that knows nothing of the user's own.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=$(cd "$here/../.." && pwd)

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

# The end of a log, without the line that the Dummy backend prints for most MIDI events.
log_end() {
    echo
    grep -v '^DummyMidiBuffer' "$work/$1.log" | tail -n 20
}

# Newest first, so that no client outlives its X server.
clean_up() {
    local job
    for job in $(jobs -p | tac); do
        kill "$job" 2>/dev/null || true
        wait "$job" 2>/dev/null || true
    done
    rm -rf "$work"
}

# Makes the folder $work with a HOME in it, then installs and scans the bundle $1 there.
enter_sandbox() {
    local bundle=${1:-${CARGO_TARGET_DIR:-$root/target}/bundled/Octavolt.vst3}
    local libraries=/usr/lib/ardour7
    need ardour7-lua
    [[ -d $bundle/Contents ]] ||
        fail "$bundle is not a VST3 bundle; \`cargo xtask bundle\` makes one"
    work=$(mktemp -d)
    trap clean_up EXIT
    # shellcheck disable=SC2034
    session=$work/session/session.ardour
    export HOME=$work/home LC_ALL=C.UTF-8 LUA_PATH="$here/?.lua"
    unset "${!XDG_@}"
    # Ardour 7.3's AVX-512 routines corrupt its heap in exports, even with no plugin loaded. This
    # makes it use plain ones, and has no bearing on the instructions that Octavolt picks.
    export ARDOUR_FPU_FLAGS=0
    mkdir -p "$HOME/.vst3" "$HOME/.config"
    cp -R "$here/config" "$HOME/.config/ardour7"
    cp -RL "$bundle" "$HOME/.vst3/Octavolt.vst3"
    # Ardour ignores a scan that was made in the second in which the plugin was written.
    find "$HOME/.vst3" -type f -exec touch -d '1 minute ago' {} +
    LD_LIBRARY_PATH=$libraries timeout 60 "$libraries/ardour-vst3-scanner" \
        "$HOME/.vst3/Octavolt.vst3" >"$work/scan.log" 2>&1 ||
        fail "Ardour's scan failed: $(log_end scan)"
}

# Runs a script of this folder in a new headless Ardour, with $work as its first argument.
ardour_lua() {
    timeout 300 ardour7-lua "$here/$1" "$work" "${@:2}" </dev/null >"$work/lua.log" 2>&1 ||
        fail "$1 failed with status $?: $(log_end lua)"
    sed -n 's/^report: //p' "$work/lua.log"
}
