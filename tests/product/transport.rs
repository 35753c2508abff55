//! Tests of how the arpeggiator and the synced LFOs follow the host's transport: loops, tempo ramps, time signatures,
//! and transport events inside a block.

use crate::arpeggiator::{GATED_ARP, edges};
use crate::clicks::MAX_CLICK_DB;
use crate::support::*;

/// The samples in a beat at 120 beats a minute.
const BEAT: f64 = RATE / 2.0;

fn perform(settings: &str, transport: Transport, block: usize, events: &[TimedEvent], seconds: f64) -> Vec<f32> {
    let mut synth = synth(settings);
    synth.transport = Some(transport);
    synth.render_in_blocks(events, seconds, || block).left
}

#[track_caller]
fn assert_steps(audio: &[f32], expected: impl IntoIterator<Item = f64>) {
    let (found, expected) = (edges(audio, true), Vec::from_iter(expected));
    let is_near = found.iter().zip(&expected).all(|(found, expected)| (found - expected).abs() <= 2.0);
    assert!(is_near && found.len() == expected.len(), "{found:?}, not {expected:?}");
}

/// Returns settings in which a synced square LFO gates the level, open for the first half of each cycle.
fn gated(division: &str) -> String {
    let gate = route(1, "LFO 2", 100.0, "Amp Level");
    format!("{SINE}Amp Attack=0; Amp Level=0; LFO 2 Wave=Square; LFO 2 Mode=Shared; LFO 2 Sync={division};{gate}")
}

/// Returns an `x` for each of the first `count` sixteenth notes that is loud, and a dot for each that is not.
fn pattern(audio: &[f32], count: u8) -> String {
    let is_loud = |n: f64| rms(span(audio, 0.125 * n + 0.04, 0.125 * n + 0.11)) > 0.1;
    (0..count).map(|n| if is_loud(n.into()) { 'x' } else { '.' }).collect()
}

#[test]
fn a_transport_event_inside_a_block_is_sample_accurate() {
    let (settings, transport) = (format!("{GATED_ARP}Delay Mix=30"), Transport::at(120.0, 0.0));
    let update = |sample: usize, transport: Transport| (sample as f64 / RATE, HostEvent::Transport(transport));
    let repeated = (512..48_000).step_by(1024).map(|sample| update(sample, transport.after(sample, RATE)));
    let updated = perform(&settings, transport, 1024, &Vec::from_iter(repeated.chain([on(0.0, 81)])), 1.0);
    assert!(updated == perform(&settings, transport, 1024, &[on(0.0, 81)], 1.0));

    let events = [on(0.0, 81), update(4000, Transport::at(480.0, 16.0))];
    assert_steps(&perform(GATED_ARP, transport, 8192, &events, 8000.0 / RATE), [0.0, 4000.0, 5500.0, 7000.0]);
}

#[test]
fn a_loop_point_inside_a_block_has_one_step_on_its_sample() {
    for block in [100, 512, 4099] {
        for reports_ahead in [true, false] {
            let transport = Transport { loop_range: Some([4.0, 5.0]), reports_ahead, ..Transport::at(120.0, 4.0) };
            let audio = perform(&format!("{GATED_ARP}Arp Rate=1/8"), transport, block, &[on(0.0, 81)], 1.9);
            assert_steps(&audio, (0..8).map(|step| f64::from(step) * BEAT / 2.0));
            let lengths = edges(&audio, false).into_iter().zip(edges(&audio, true)).map(|(end, start)| end - start);
            lengths.for_each(|length| assert_near(length, BEAT / 4.0, 3.0));
            let chord = [on(0.0, 72), on(0.0, 79)];
            let audio = perform(&format!("{SINE}Arp=On; Arp Rate=1/8; Amp Release=5"), transport, block, &chord, 1.5);
            let keys =
                [0.0, 0.25, 0.5, 0.75, 1.0, 1.25].map(|time| measured_key(&audio, time + 0.01, time + 0.12).round());
            assert_eq!(keys, [72.0, 79.0, 72.0, 79.0, 72.0, 79.0]);
        }
    }
}

#[test]
fn a_loop_that_ends_between_steps_sounds_the_same_at_any_block_size() {
    let transport = Transport { loop_range: Some([0.0, 1.25]), ..Transport::at(120.0, 0.0) };
    let dotted = format!("{GATED_ARP}Arp Rate=1/8 D; Arp Gate=20");
    let audio = perform(&dotted, transport, 4099, &[on(0.0, 81)], 1.4);
    assert_steps(&audio, [0.0, 0.75, 1.25, 2.0, 2.5].map(|beat| beat * BEAT));
    for settings in [&dotted, &gated("1/4")] {
        let [short, long] = [250, 4099].map(|block| perform(settings, transport, block, &[on(0.0, 81)], 1.4));
        assert!(short == long, "{settings}");
    }
    assert_eq!(pattern(&perform(&gated("1/2 T"), transport, 4099, &[on(0.0, 81)], 1.3), 10), "xxx..xxx..");
}

in_both_formats!(a_host_that_rounds_its_position_to_ticks_moves_no_step);

fn a_host_that_rounds_its_position_to_ticks_moves_no_step<P: Plugin>() {
    fn to_ticks<const TICKS: u32>(beat: f64) -> f64 {
        f64::from((beat * f64::from(TICKS)).round() as f32 / TICKS as f32)
    }
    // Two transports start between ticks. The other two follow a tempo change, so their seconds do not give the beat.
    let transports =
        [(120.0, 5.0 / BEAT, 0.0), (96.0, 600.0 + 7.0 / 30_000.0, 0.0), (97.0, 8.0, 1.0), (133.0, 600.0, 1.0)];
    for ((tempo, beat, start_seconds), settings) in
        transports.into_iter().zip([GATED_ARP, &gated("1/16")].into_iter().cycle())
    {
        let [exact, rounded @ ..] =
            [|beat| beat, to_ticks::<960>, to_ticks::<1920>, to_ticks::<15_360>].map(|rounding: fn(f64) -> f64| {
                let mut synth = open::<P>(settings);
                synth.set_transport(Some(Transport { rounding, start_seconds, ..Transport::at(tempo, beat) }));
                synth.render_in_blocks(&[on(0.0, 81)], 1.5, || 256).left
            });
        assert!(rms(&exact) > 0.01 && rounded.iter().all(|audio| *audio == exact), "at {tempo}");
    }
}

#[test]
fn a_position_beyond_the_loop_does_not_wrap() {
    let mut synth = synth(&format!("{GATED_ARP}Arp Rate=1/8 D"));
    let beyond = |beat| Some(Transport { loop_range: Some([0.0, 1.25]), ..Transport::at(120.0, beat) });
    synth.transport = beyond(3.0);
    let first = synth.render_in_blocks(&[on(0.0, 81)], 0.125, || 8192);
    let blocks = (1..6).map(|block| {
        synth.transport = beyond(3.0 + 0.25 * f64::from(block));
        synth.render_in_blocks(&[], 0.125, || 8192)
    });
    assert_steps(&blocks.fold(first, Audio::followed_by).left, [0.0, 0.75 * BEAT]);
}

#[test]
fn every_step_of_a_tempo_ramp_starts_and_ends_on_time() {
    for (tempo, last) in [(140.0, 70.0), (70.0, 200.0)] {
        let change = (last - tempo) / (2.0 * RATE);
        let beats_at = |sample: f64| sample * (tempo + change * sample / 2.0) / 60.0 / RATE;
        let sample_at = |beats: f64| ((tempo * tempo + 120.0 * RATE * change * beats).sqrt() - tempo) / change;
        for (block, reports_ahead, offset) in
            [(1024, true, 1.5), (4096, true, -1.5), (512, false, 0.7), (512, false, -0.7)]
        {
            // A step falls just beside the edge of a block, where a correction could play it twice or not at all.
            let start = 8.0 - beats_at(20_480.0 + offset);
            let transport = Transport { tempo_change: change, reports_ahead, ..Transport::at(tempo, start) };
            let audio = perform(GATED_ARP, transport, block, &[on(0.0, 81)], 2.0);
            let after = |rising| Vec::from_iter(edges(&audio, rising).into_iter().filter(|&sample| sample > 20_470.0));
            let (starts, ends) = (after(true), after(false));
            assert!(starts.len() > 6);
            for (step, (&on, &off)) in (0..).zip(starts.iter().zip(&ends[..ends.len() - 1])) {
                let beat = 8.0 + f64::from(step) / 4.0 - start;
                assert_near(on, sample_at(beat), if reports_ahead { 2.0 } else { 4.0 });
                assert_near(off, sample_at(beat + 0.125), if reports_ahead { 3.0 } else { 5.0 });
            }
        }
    }
}

#[test]
fn steps_and_cycles_start_with_the_bar() {
    let transport = |signature, downbeat| Transport { signature, downbeat, ..Transport::at(120.0, downbeat) };
    let cases: [(Transport, &str, &[f64]); 5] = [
        (transport([7, 8], 3.5), "1/4", &[0.0, 1.0, 2.0, 3.0, 3.5, 4.5]),
        (transport([4, 4], 3.5), "1/4 D", &[0.0, 1.5, 3.0, 4.5]),
        (transport([3, 4], 3.0), "1/2", &[0.0, 2.0, 3.0]),
        (transport([3, 8], 1.5), "1/8; Arp Swing=50", &[0.0, 0.625, 1.0, 1.5, 2.125, 2.5, 3.0, 3.625, 4.0, 4.5]),
        (transport([5, 4], 5.0), "1/2 T", &[0.0, 4.0 / 3.0, 8.0 / 3.0, 4.0]),
    ];
    for (transport, rate, beats) in cases {
        let audio = perform(&format!("{GATED_ARP}Arp Rate={rate}"), transport, 700, &[on(0.0, 81)], 2.4);
        assert_steps(&audio, beats.iter().map(|beat| beat * BEAT));
    }
    let cycles = |transport, division| pattern(&perform(&gated(division), transport, 700, &[on(0.0, 81)], 1.5), 12);
    assert_eq!(cycles(transport([3, 8], 1.5), "1/4"), "xx..xxxx..xx");
    assert_eq!(cycles(transport([4, 4], 3.5), "1/4"), "xx..xx..xx..");
    assert_eq!(cycles(transport([3, 8], 0.0), "1/2"), "xxxx....xxxx");
}

#[test]
fn an_lfo_that_a_downbeat_restarts_does_not_click() {
    let mut synth = synth(&format!("{SINE}LFO 2 Mode=Shared; LFO 2 Sync=1/4;{}", route(1, "LFO 2", 40.0, "Amp Level")));
    synth.set("Amp Level=50").transport = Some(Transport { signature: [5, 16], ..Transport::at(120.0, 0.0) });
    let audio = synth.render(&[on(0.0, 45)], 1.5).left;
    let click = db(peak(span(&high_pass(&audio, 3000.0, RATE), 0.1, 1.4)) / OSC_PEAK);
    assert_at_most("click at a downbeat, dB", [click], MAX_CLICK_DB);
}

#[test]
fn a_time_signature_that_is_reported_late_has_one_step_on_its_downbeat() {
    let mut synth = synth(&format!("{GATED_ARP}Arp Rate=1/8"));
    synth.transport = Some(Transport::at(120.0, 3.0));
    let before = synth.render(&[on(0.0, 81)], 0.505);
    synth.transport = synth.transport.map(|transport| Transport { signature: [7, 8], downbeat: 4.0, ..transport });
    let audio = before.followed_by(synth.render(&[], 0.45)).left;
    assert_steps(&audio, [0.0, 0.5, 1.0, 1.5].map(|beat| beat * BEAT));
    assert_near(edges(&audio, false)[2], 1.25 * BEAT, 2.0);
}

#[test]
fn the_command_takes_the_bars_from_the_files_time_signatures() {
    let track: [(u32, &[u8]); 3] = [(0, b"\xff\x58\x04\x03\x03\x18\x08"), (0, &[0x90, 81, 127]), (290, &[0x80, 81, 0])];
    let dir = TestDir::new();
    dir.write("in.mid", midi_file(0, 100, &[&track]));
    let audio = dir.render_on("avx512", "in.mid", &format!("{GATED_ARP}Arp Rate=1/4")).left;
    assert_steps(&[&[0.0; LATENCY], &audio[..]].concat(), [0.0, 1.0, 1.5, 2.5].map(|beat| beat * BEAT));
}
