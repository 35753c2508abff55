# shellcheck shell=bash
# Sourced by this folder's scripts. It runs Qtractor and a JACK server in isolation from the user's own.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=tools/daw.sh
source "$here/../daw.sh"

# Click positions, in pixels from the top left of the main window, the plugin list and the export dialog.
PLUGIN_SLOT=(180 178)
FIRST_PLUGIN=(60 56)
MASTER_BUS=(264 146)
# The title of Qtractor's parameter form, and also of its frame around the editor.
PLUGIN_TITLE='^Octavolt - Synth'
# The byte offset of an export's audio. The header before it holds the time of day, so comparisons skip it.
# shellcheck disable=SC2034
FIRST_SAMPLE=88
# The editor has drawn once it shows this many colours. An empty window has one, and anti-aliased text thousands.
MIN_COLOURS=500

session() { PYTHONPATH=$root/tools python3 -B "$here/session.py" "$work/session.qtr" "$@"; }

start_jack() {
    export JACK_DEFAULT_SERVER=octavolt-$$ JACK_NO_START_SERVER=1 JACK_NO_AUDIO_RESERVATION=1
    jackd --name "$JACK_DEFAULT_SERVER" --no-realtime \
        -d dummy --rate 48000 --period 256 >"$work/jack.log" 2>&1 &
    jack_wait --wait --timeout 30 >/dev/null 2>&1 || fail "JACK has not started: $(log_end jack)"
}

stand_in_for_sequencer() {
    need cc
    preload=$work/no_sequencer.so
    cc -shared -fPIC -Wall -Werror -o "$preload" "$here/no_sequencer.c"
    echo "no /dev/snd/seq: no_sequencer.c stands in for the ALSA sequencer"
}

# Installs the plugin $1 in a new HOME, and starts the servers that Qtractor needs.
enter_sandbox() {
    local plugin=${1:-${CARGO_TARGET_DIR:-$root/target}/bundled/Octavolt.clap}
    need qtractor jackd jack_wait Xvfb openbox xdotool python3
    [[ -f $plugin ]] || fail "$plugin is not a file; \`cargo xtask bundle\` makes one"
    enter_work_folder
    # Qtractor looks in TMPDIR for a running instance, and would hand the session over to it.
    export TMPDIR=$work CLAP_PATH=$HOME/.clap QT_QPA_PLATFORM=xcb
    unset DBUS_SESSION_BUS_ADDRESS NSM_URL SESSION_MANAGER
    mkdir "$CLAP_PATH" "$HOME/.config/rncbc.org"
    cp "$plugin" "$CLAP_PATH/Octavolt.clap"
    preload=
    [[ -e /dev/snd/seq ]] || stand_in_for_sequencer
    start_display
    start_jack
}

has_logged() { grep -qs "$1" "$work/qtractor.log"; }
click() { xdotool mousemove --window "$1" "$2" "$3" sleep 0.3 click "${@:4}"; }

open_session() {
    # Qtractor would otherwise bring back the window sizes and the choices of its last start.
    cp "$here/Qtractor.conf" "$HOME/.config/rncbc.org"
    rm -f "$work/qtractor.log"
    env -C "$work" LD_PRELOAD="$preload" qtractor "$work/session.qtr" >>"$work/gui.log" 2>&1 &
    qtractor=$!
    await "Qtractor opens the session" has_logged 'Open session:'
    main=$(await "Qtractor shows the session" window 'session\.qtr')
}

# Chooses the item with the key $1 from the menu of the track's plugin slot.
plugin_menu() {
    xdotool windowactivate --sync "$main" 2>>"$work/gui.log"
    click "$main" "${PLUGIN_SLOT[@]}" 3 sleep 1 key "$1"
}

# Adds the plugin as a user would: from the list that Qtractor's scanner makes. Qtractor then opens
# its form for the parameters, $form.
add_plugin() {
    local list scan=$HOME/.cache/Qtractor/qtractor_clap_scan.cache
    plugin_menu a
    list=$(await "Qtractor lists the plugins" window '^Plugins')
    await "Qtractor's scanner finds a stereo instrument named Octavolt" \
        grep -qs '^CLAP|Octavolt|0:2|1:0|' "$scan"
    echo "scan: $(cut -d '|' -f 1-6 "$scan")"
    sleep 1
    click "$list" "${FIRST_PLUGIN[@]}" --repeat 2 --delay 80 1
    # shellcheck disable=SC2034
    form=$(await "Qtractor shows the plugin's parameters" window "$PLUGIN_TITLE")
}

is_modified() { [[ $(xdotool getwindowname "$main") == *'[modified]'* ]]; }
has_drawn() { (($(import -window "$1" -format %k info:) >= MIN_COLOURS)); }

open_editor() {
    xdotool windowmove "$main" 0 0 sleep 1
    plugin_menu e
    frame=$(await "the editor's frame opens" window "$PLUGIN_TITLE")
    editor=$(await "the editor opens" window '^Octavolt$')
    xdotool windowmove "$frame" 700 380 sleep 1
    await "the editor draws" has_drawn "$editor"
    expect_editor_in_frame "$editor" "$frame"
}

close_editor() {
    press "$frame" alt+F4
    await "the editor closes" is_closed "$PLUGIN_TITLE"
}

# Writes the master bus to $1.wav, as 32-bit floats.
export_audio() {
    local dialog
    press "$main" ctrl+e
    dialog=$(await "Qtractor offers an export" window '^Export Audio')
    press "$dialog" ctrl+a
    xdotool type "$1.wav"
    click "$dialog" "${MASTER_BUS[@]}" 1 sleep 0.3 key Return
    await "Qtractor exports $1.wav" has_logged "\"$1.wav\" complete"
    await "the export's dialog closes" is_closed '^Export Audio'
}

# Saves with SIGUSR1, which Qtractor obeys whether or not it has seen a change, and then quits.
save_and_quit() {
    kill -USR1 "$qtractor"
    await "Qtractor saves" has_logged 'Save session:'
    press "$main" ctrl+q
    await "Qtractor quits" has_exited "$qtractor"
    wait "$qtractor" || fail "Qtractor quit with status $?: $(log_end gui)"
}
