//! Tests of events from a VST3 host. VST3 delivers each controller in a queue of its own, separately from the notes, so
//! the order of the MIDI messages on one sample is lost.

use crate::determinism::{BUSY, performance};
use crate::support::*;

const BLOCK: usize = 256;
/// A sample well inside the first block.
const INSIDE: usize = 100;
const FULL_BEND: u16 = 16_383;
/// Pitch bends of a quarter of the range up and down, which is an octave on an MPE member channel.
const OCTAVE_BENDS: [u16; 2] = [8192 + 2048, 8192 - 2048];

/// The values that one controller takes on one sample.
type Queue<'a> = (u8, &'a [u8]);

fn at(sample: usize) -> f64 {
    sample as f64 / RATE
}

fn sine(settings: &str, events: &[TimedEvent], seconds: f64) -> Vec<f32> {
    vst3(&format!("{SINE}{settings}")).render(events, seconds).left
}

fn queue_events(sample: usize, queues: &[Queue]) -> Vec<TimedEvent> {
    queues.iter().flat_map(|&(number, values)| values.iter().map(move |&value| cc(at(sample), number, value))).collect()
}

fn permutations<T: Clone>(items: &[T]) -> Vec<Vec<T>> {
    let Some((first, rest)) = items.split_first() else { return vec![Vec::new()] };
    let with_first = |order: Vec<T>| {
        (0..=order.len()).map(move |index| [&order[..index], std::slice::from_ref(first), &order[index..]].concat())
    };
    permutations(rest).into_iter().flat_map(with_first).collect()
}

/// Returns an automation point that splits the block and does not change the audio.
fn neutral_automation(sample: usize) -> TimedEvent {
    set(at(sample), "Macro 1", "50")
}

/// Asserts the pitch bend range, in semitones, after these events.
#[track_caller]
fn assert_bend_range(events: &[TimedEvent], semitones: f64) {
    let audio = sine("", &[events, &[bend(0.02, FULL_BEND), on(0.02, 69)]].concat(), 0.2);
    let range = measured_key(&audio, 0.05, 0.2) - 69.0;
    assert!((range - semitones).abs() < 0.02, "the range is {range:.2}, not {semitones}, after {events:?}");
}

#[test]
fn rpn_0_sets_the_range_with_or_without_a_null_after_it() {
    let messages = [(101, 0), (100, 0), (6, 12), (101, 127), (100, 127)];
    for spacing in [1, 0] {
        let event = |(n, &(number, value)): (usize, &(u8, u8))| cc(at(INSIDE + n * spacing), number, value);
        let events: Vec<TimedEvent> = messages.iter().enumerate().map(event).collect();
        assert_bend_range(&events[..3], 12.0);
        assert_bend_range(&events, 12.0);
        assert_bend_range(&[&events[..], &[cc(0.01, 6, 5)]].concat(), 12.0);
    }
}

#[test]
fn rpn_0_and_its_null_work_with_the_queues_in_any_order() {
    for queues in permutations::<Queue>(&[(101, &[0, 127]), (100, &[0, 127]), (6, &[7]), (38, &[50])]) {
        assert_bend_range(&queue_events(INSIDE, &queues), 7.5);
    }
    for queues in permutations::<Queue>(&[(101, &[0]), (100, &[0]), (6, &[12])]) {
        assert_bend_range(&queue_events(INSIDE, &queues), 12.0);
    }
}

#[test]
fn an_rpns_data_and_null_may_come_a_block_after_its_number() {
    let selection = queue_events(INSIDE, &[(101, &[0]), (100, &[0])]);
    for queues in permutations::<Queue>(&[(6, &[12]), (101, &[127]), (100, &[127])]) {
        assert_bend_range(&[selection.clone(), queue_events(INSIDE + BLOCK, &queues)].concat(), 12.0);
    }
}

#[test]
fn rpn_0_and_its_null_work_where_automation_splits_the_block_between_their_queues() {
    for queues in permutations::<Queue>(&[(101, &[0, 127]), (100, &[0, 127]), (6, &[12])]) {
        for index in 0..=queues.len() {
            let (before, after) = queues.split_at(index);
            let events = [queue_events(INSIDE, before), vec![neutral_automation(INSIDE)], queue_events(INSIDE, after)];
            assert_bend_range(&events.concat(), 12.0);
        }
    }
}

#[test]
fn an_mpe_zone_and_its_members_range_can_be_set_on_one_sample() {
    let null = queue_events(INSIDE, &[(101, &[127]), (100, &[127])]);
    let zone = rpn(at(INSIDE), 6, 15).to_vec();
    let range =
        rpn(at(INSIDE), 0, 12).into_iter().chain(null.clone()).map(|event| channel(1, event)).collect::<Vec<_>>();
    // Only in a zone does the master's bend add its two semitones.
    let played = [bend(0.02, FULL_BEND), channel(1, bend(0.02, FULL_BEND)), channel(1, on(0.02, 60))];
    for zone in [zone.clone(), [zone, null].concat()] {
        let audio = sine("", &[&zone[..], &range, &played].concat(), 0.2);
        assert_near(measured_key(&audio, 0.05, 0.2), 74.0, 0.02);
    }
}

#[test]
fn the_data_of_an_nrpn_does_not_reach_an_earlier_rpn() {
    let nrpn = permutations::<Queue>(&[(99, &[1]), (98, &[8]), (6, &[24])]);
    let null: &[Queue] = &[(101, &[127]), (100, &[127])];
    for queues in nrpn {
        for queues in [queues.clone(), [&queues, null].concat(), [null, &queues].concat()] {
            assert_bend_range(&[&rpn(0.0, 0, 7)[..], &queue_events(INSIDE, &queues)].concat(), 7.0);
        }
    }
}

#[test]
fn reset_all_controllers_keeps_a_new_value_on_the_same_sample() {
    let settings = route(1, "Wheel", -50.0, "Amp Level") + "Wheel Vibrato=0";
    let before = [on(0.0, 69), bend(0.0, 0), cc(0.0, 1, 64)];
    for (new_value, key, level) in [(bend(0.02, FULL_BEND), 71.0, 1.0), (cc(0.02, 1, 127), 69.0, 0.5)] {
        for events in permutations(&[cc(0.02, 121, 0), new_value]) {
            let audio = sine(&settings, &[&before[..], &events].concat(), 0.25);
            assert_near(measured_key(&audio, 0.1, 0.25), key, 0.02);
            assert_near(peak(span(&audio, 0.1, 0.25)) / OSC_PEAK, level, 0.01);
        }
    }
}

#[test]
fn in_mpe_a_bend_between_a_note_off_and_a_note_on_on_one_sample_applies_to_the_new_note() {
    let [up, down] = OCTAVE_BENDS;
    let events =
        [bend(0.0, up), on(0.0, 60), off(0.05, 60), bend(0.05, down), on(0.05, 77)].map(|event| channel(1, event));
    let audio = sine("MPE=On; Amp Release=10 s", &events, 0.4);
    assert_eq!(sounding_keys(&audio, 0.1, 0.4, &[48, 60, 65, 72, 77, 89]), [65, 72]);
}

#[test]
fn a_note_expression_on_a_reused_id_reaches_the_new_note() {
    let (old, new) = (Note::new(60, 1), Note::new(67, 1));
    let events = [
        (0.0, HostEvent::NoteOn(old, 1.0)),
        (0.02, HostEvent::NoteOff(old, 0.0)),
        (0.04, HostEvent::NoteOn(new, 1.0)),
        (0.06, HostEvent::NoteExpression(new, Expression::Tuning, 5.0)),
    ];
    assert_near(measured_key(&sine("Amp Release=0", &events, 0.3), 0.1, 0.3), 72.0, 0.02);
}

#[test]
fn the_tail_that_an_idle_plugin_reports_is_finite_and_covers_the_reverb() {
    let mut synth = vst3("Reverb Mix=50; Reverb Decay=0.5");
    synth.render(&[], at(BLOCK));
    let tail = synth.tail();
    assert!(tail.is_finite());
    synth.render(&[on(0.0, 60)], 0.2);
    let audio = synth.render(&[off(0.0, 60)], tail + 0.3).left;
    let real_tail = at(audio.iter().rposition(|&sample| sample != 0.0).unwrap());
    assert!(0.25 < real_tail && real_tail <= tail, "it reports {tail} s, and sounds for {real_tail} s");
}

#[test]
fn the_tail_of_a_latched_arpeggio_is_infinite() {
    let mut synth = vst3("Arp=On; Arp Latch=On");
    synth.render(&[on(0.0, 60), off(0.05, 60)], 0.2);
    assert_eq!(synth.tail(), f64::INFINITY);
}

/// Asserts that a quarter-note arpeggio triggers its key once at each of these times, and at no other.
#[track_caller]
fn assert_steps(transport: Transport, splits_blocks: bool, times: &[f64]) {
    let mut synth =
        vst3("Osc 1 Wave=Pulse; Filter Model=Off; Amp Attack=0; Amp Release=0; Arp=On; Arp Rate=1/4; Arp Gate=25");
    synth.set_transport(Some(transport));
    let seconds = times[times.len() - 1] + 0.1;
    let mut events = vec![on(0.0, 81)];
    if splits_blocks {
        events.extend((17..(seconds * RATE) as usize).step_by(BLOCK).map(neutral_automation));
    }
    let audio = synth.render(&events, seconds).left;

    let loud: Vec<usize> = (0..audio.len()).filter(|&sample| audio[sample].abs() > 0.01).collect();
    let starts: Vec<usize> = loud.chunk_by(|earlier, later| later - earlier <= 40).map(|note| note[0]).collect();
    let measured: Vec<f64> = starts.iter().map(|&start| at(start) - at(LATENCY)).collect();
    let is_on_time = |(measured, time): (&f64, &f64)| (measured - time).abs() <= at(3);
    assert!(
        measured.len() == times.len() && measured.iter().zip(times).all(is_on_time),
        "{measured:?} is not {times:?}"
    );

    // A retrigger, when the next block reports a transport jump, would leave no gap but would reset the phase.
    let opening = |start: usize| &audio[start..start + 4 * BLOCK];
    for (&start, time) in starts.iter().zip(times) {
        let is_like_the_first = opening(start).iter().zip(opening(starts[0])).all(|(a, b)| (a - b).abs() < 0.01);
        assert!(is_like_the_first, "the step at {time} s is triggered twice");
    }
}

#[test]
fn the_arpeggiator_starts_on_each_downbeat_in_seven_eight() {
    let transport = Transport { signature: [7, 8], downbeat: 3.5, ..Transport::at(120.0, 3.5) };
    assert_steps(transport, false, &[0.0, 0.5, 1.0, 1.5, 1.75, 2.25]);
}

#[test]
fn the_arpeggiator_keeps_to_the_hosts_bars_while_automation_splits_the_blocks() {
    let transport = Transport { downbeat: 3.5, ..Transport::at(120.0, 3.5) };
    for splits_blocks in [false, true] {
        assert_steps(transport, splits_blocks, &[0.0, 0.5, 1.0, 1.5, 2.0, 2.5]);
    }
}

/// One loop ends on a step, and the other between two steps.
#[test]
fn the_arpeggiator_plays_one_step_at_a_loop_point_whether_or_not_automation_splits_the_blocks() {
    for splits_blocks in [false, true] {
        for (end, times) in [(2.0, [0.0, 0.5, 1.0, 1.5]), (1.5, [0.0, 0.5, 0.75, 1.25])] {
            assert_steps(
                Transport { loop_range: Some([0.0, end]), ..Transport::at(120.0, 0.0) },
                splits_blocks,
                &times,
            );
        }
    }
}

#[test]
fn a_performance_gives_the_same_bits_as_in_the_clap() {
    let routes = route(2, "Poly Pressure", 30.0, "Filter Cutoff")
        + &route(4, "CC 74", 30.0, "Pan")
        + &route(3, "Channel Pressure", 30.0, "Osc 2 Level");
    let (settings, note) = (format!("{BUSY};{routes}"), Note::new(72, 5));
    let mut events = performance();
    events.extend([
        set(0.1234, "Filter Cutoff", "3k"),
        set(0.45, "Osc 1 Wave", "Triangle"),
        (0.25, HostEvent::Midi([0xd0, 90, 0])),
        (0.71, HostEvent::NoteOn(note, 0.75)),
        (0.73, HostEvent::Midi([0xa0, 72, 100])),
        (0.75, HostEvent::NoteExpression(note, Expression::Volume, 0.5)),
        (0.77, HostEvent::NoteExpression(note, Expression::Pan, 0.25)),
        (0.79, HostEvent::NoteExpression(note, Expression::Brightness, 0.75)),
        (0.81, HostEvent::NoteExpression(note, Expression::Expression, 0.5)),
        (0.83, HostEvent::NoteExpression(note, Expression::Tuning, 1.5)),
        (0.85, HostEvent::NoteExpression(note, Expression::Vibrato, 0.5)),
        (0.9, HostEvent::NoteOff(note, 0.5)),
    ]);
    let (mut clap, mut original, mut reloaded) = (synth(&settings), vst3(&settings), vst3(""));
    assert!(reloaded.load(&original.save()));
    let transport = Some(Transport::at(133.0, 7.25));
    clap.set_transport(transport);
    [&mut original, &mut reloaded].into_iter().for_each(|synth| synth.set_transport(transport));
    let (expected, mut rng) = (clap.render(&events, 1.0), Rng(1));
    assert!(rms(&expected.left) > 0.005);
    assert!(original.render(&events, 1.0) == expected);
    assert!(reloaded.render_in_blocks(&events, 1.0, || 1 + rng.below(700)) == expected);
}
