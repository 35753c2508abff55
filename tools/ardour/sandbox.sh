# shellcheck shell=bash
# Sourced by this folder's scripts. It runs Ardour in isolation from the user's own settings and plugins.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=tools/daw.sh
source "$here/../daw.sh"

# The plugin's slot in Ardour's mixer, in pixels from the window's top left.
PLUGIN_SLOT=(450 187)

# Makes the folder $work with a HOME in it, then installs and scans the bundle $1 there.
enter_sandbox() {
    local bundle=${1:-${CARGO_TARGET_DIR:-$root/target}/bundled/Octavolt.vst3}
    local libraries=/usr/lib/ardour7
    need ardour7-lua
    [[ -d $bundle/Contents ]] ||
        fail "$bundle is not a VST3 bundle; \`cargo xtask bundle\` makes one"
    enter_work_folder
    # shellcheck disable=SC2034
    session=$work/session/session.ardour
    export LUA_PATH="$here/?.lua"
    # Ardour 7.3's AVX-512 routines corrupt its heap in exports, even with no plugin loaded. This selects its scalar
    # routines, and does not affect the instruction set that Octavolt picks.
    export ARDOUR_FPU_FLAGS=0
    mkdir -p "$HOME/.vst3"
    cp -R "$here/config" "$HOME/.config/ardour7"
    cp -RL "$bundle" "$HOME/.vst3/Octavolt.vst3"
    # Backdate the plugin, because Ardour ignores a scan made in the same second as the plugin's file.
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

start_ardour() {
    # Without this file, Ardour starts with its first-run wizard.
    touch "$HOME/.config/ardour7/.a7"
    ardour --no-announcements --no-splash "$session" >>"$work/gui.log" 2>&1 &
    ardour=$!
    main=$(await "Ardour shows the session" window 'session - Ardour$')
}

# Ardour gives no sign that it is ready for input, so this may take more than one try.
try_to_open_editor() {
    xdotool windowmove "$main" 0 0 windowsize "$main" 1900 1150
    press "$main" alt+m
    sleep 2
    xdotool mousemove --window "$main" "${PLUGIN_SLOT[@]}" sleep 0.5 click --repeat 2 --delay 80 1
    for _ in {1..20}; do
        frame=$(window '^Synth: Octavolt') && return
        sleep 0.5
    done
    return 1
}

open_editor() {
    await "the editor's frame opens" try_to_open_editor
    editor=$(await "the editor opens" window '^Octavolt$')
    xdotool windowmove "$frame" 560 200 sleep 3
    expect_editor_in_frame "$editor" "$frame"
}

close_editor() {
    press "$frame" alt+F4
    await "the editor closes" is_closed '^Synth: Octavolt'
}

save_and_quit() {
    touch "$work/before-save"
    press "$main" ctrl+s
    await "Ardour saves" test "$session" -nt "$work/before-save"
    press "$main" ctrl+q
    await "Ardour quits" has_exited "$ardour"
    wait "$ardour" || fail "Ardour quit with status $?: $(log_end gui)"
}
