# shellcheck shell=bash
# Sourced by each DAW's `patch` script. It builds one patch twice: with the mouse in the window $editor, and with
# `octavolt render`.
# shellcheck disable=SC2154

# The plugin's latency in samples, and the size of one stereo sample in bytes.
# shellcheck disable=SC2034
LATENCY=48
SAMPLE_BYTES=8

write_notes() { python3 -B "$root/tools/patch_notes.py" "$@"; }

# Clicks at ($1, $2), in pixels from the editor's top left. The pauses let a software renderer draw a frame.
click_at() { xdotool mousemove --window "$editor" "$1" "$2" sleep 0.4 click 1 sleep 0.8; }

drag() {
    local part
    xdotool mousemove --window "$editor" "$1" "$2" sleep 0.4 mousedown 1
    for part in 1 2 3 4; do
        xdotool sleep 0.3 mousemove --window "$editor" \
            $(($1 + ($3 - $1) * part / 4)) $(($2 + ($4 - $2) * part / 4))
    done
    xdotool sleep 0.4 mouseup 1 sleep 0.5
}

show_page() {
    local -A tabs=([Voice]=48 [Effects]=134 [Arpeggiator]=306)
    click_at "${tabs[$1]}" 59
}

# Opens the browser, and loads each of the given rows of the Lead category. The second row is Afterburner.
browse_leads() {
    local row
    click_at 507 24
    click_at 40 206
    for row; do
        click_at 380 $((118 + 20 * row))
    done
    show_page Voice
}

make_patch() {
    browse_leads 2
    # Choose the Diode filter, and drag LFO 2's chip onto Cutoff.
    click_at 410 303
    click_at 385 413
    drag 206 516 316 457
    # Turn on the arpeggiator, and raise its first step's Transpose.
    show_page Arpeggiator
    click_at 145 91
    drag 108 270 108 250
    # Move Distortion from the top of the rack to below Delay.
    show_page Effects
    drag 60 126 60 431
}

# Renders the notes, $1 samples late, with make_patch's patch, into render.raw as interleaved 32-bit floats.
render_patch() {
    local settings=("Filter Model=Diode" "Arp=On" "Step 1 Transpose=4") effect slot=0 header
    settings+=("Matrix 9 Source=LFO 2" "Matrix 9 Destination=Filter Cutoff" "Matrix 9 Amount=25 %")
    for effect in EQ Compressor Phaser Flanger Ensemble Chorus Delay Distortion; do
        settings+=("$effect Place=$((++slot))")
    done
    write_notes "$work/render.mid" "$1"
    "$octavolt" render "$work/render.mid" --preset Afterburner "${settings[@]/#/--set=}" -o "$work/render.wav"
    header=$(grep -abo -m 1 data "$work/render.wav" | sed -n '1s/:.*//p')
    tail -c +$((header + 9)) "$work/render.wav" >"$work/render.raw"
}

# Fails unless the export $1, from byte $2 to its end, is bit-identical to the render.
expect_render() {
    local length=$(($(stat -c %s "$1") - $2))
    # The render stops once its tail is silent, so pad it with zeros to the export's length.
    truncate --size ">$length" "$work/render.raw"
    cmp --ignore-initial="$2:0" --bytes=$length "$1" "$work/render.raw" ||
        fail "the export differs from the render"
    echo "export: equal to \`octavolt render\` for $((length / SAMPLE_BYTES)) samples, bit for bit"
}

browse_and_drag_while_playing() {
    press "$main" space
    xdotool windowactivate --sync "$frame"
    browse_leads 1 3 2
    drag_drive "$editor"
    press "$main" space
}

# Fails unless $1, the list of parameters with recorded automation, names only the dragged knob. The drag proves that
# recording was armed.
expect_only_the_drag() {
    [[ $1 == "Filter Drive" ]] || fail "only the drag of Filter Drive should be recorded, but the DAW has: $1"
    echo "armed lanes: the drag is recorded, and three presets are not"
}

octavolt=${CARGO_TARGET_DIR:-$root/target}/release/octavolt
[[ -x $octavolt ]] || fail "$octavolt is missing; \`cargo build --release\` makes it"
