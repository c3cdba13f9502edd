//! VST3's events and parameter changes, which come in separate lists, as one list of cues.

use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{
    NoteExpressionValueEvent, NoteOffEvent, NoteOnEvent, PolyPressureEvent, ProcessContext,
};

use super::controllers::HiddenController;
use super::lanes::{Lane, Point};
use super::{beats_per_bar, note_on, notes};
use crate::engine::internal::cc;
use crate::engine::{Event, Expression, Notes, Transport};
use crate::patch::Id;
use crate::plugin::cue::Cue;

/// One of VST3's kinds of note expression, whose values run from 0 to 1.
pub struct NoteExpression {
    pub type_id: u32,
    pub name: &'static str,
    pub unit: &'static str,
    /// The value that changes nothing.
    pub rest_value: f64,
    expression: Expression,
    for_engine: fn(f64) -> f64,
}

/// The kinds that are heard.
pub static EXPRESSIONS: [NoteExpression; 4] = [
    NoteExpression {
        type_id: kVolumeTypeID as _,
        name: "Volume",
        unit: "dB",
        rest_value: 0.25,
        expression: Expression::Volume,
        for_engine: |value: f64| 4.0 * value,
    },
    NoteExpression {
        type_id: kPanTypeID as _,
        name: "Pan",
        unit: "",
        rest_value: 0.5,
        expression: Expression::Pan,
        for_engine: |value: f64| 2.0 * value - 1.0,
    },
    NoteExpression {
        type_id: kTuningTypeID as _,
        name: "Tuning",
        unit: "semitones",
        rest_value: 0.5,
        expression: Expression::Tuning,
        for_engine: |value: f64| 240.0 * (value - 0.5),
    },
    NoteExpression {
        type_id: kBrightnessTypeID as _,
        name: "Brightness",
        unit: "",
        rest_value: 0.5,
        expression: Expression::Brightness,
        for_engine: |value: f64| value,
    },
];

/// Numbers before data, and coarse before fine.
const RPN_ORDER: [u8; 6] =
    [cc::NRPN_COARSE, cc::NRPN_FINE, cc::RPN_COARSE, cc::RPN_FINE, cc::DATA_COARSE, cc::DATA_FINE];
const NULL_NUMBER: u8 = 127;

const CAPACITY: usize = 10_240;

/// A [`Cue`] in less than half the room.
#[derive(Clone, Copy)]
enum Input {
    Play(Event),
    Set(Id, f64),
    Ramp(Id, f64, u32),
}

/// One block's input.
pub struct Inbox {
    inputs: Vec<(Place, Input)>,
    /// The last parameter and sample, and how many points it has had there.
    streak: ((u32, i32), u8),
    lanes: [Lane; Id::COUNT],
    /// The present block's, in samples.
    length: usize,
    sample_rate: f64,
}

/// The order of playing. Each controller has a queue of its own, so on one sample their order is
/// lost, and a registered parameter's data may come before its number. They are put back in the
/// order that MIDI prescribes: each one's first value, then each one's second, and so on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    sample: u32,
    round: u8,
    rank: u8,
    arrival: u16,
}

impl Inbox {
    pub fn new() -> Self {
        Self {
            inputs: Vec::with_capacity(CAPACITY),
            streak: Default::default(),
            lanes: [Lane::default(); Id::COUNT],
            length: 0,
            sample_rate: 0.0,
        }
    }

    pub fn begin_block(&mut self, length: usize, sample_rate: f64) {
        self.lanes.iter_mut().for_each(|lane: &mut Lane| lane.pass(self.length));
        (self.length, self.sample_rate) = (length, sample_rate);
        self.clear();
    }

    /// Whether it must be emptied before the next event, which may come to two cues.
    pub fn is_full(&self) -> bool {
        self.inputs.len() + 2 > CAPACITY
    }

    pub fn clear(&mut self) {
        self.inputs.clear();
        self.streak = Default::default();
    }

    pub fn cues(&mut self) -> impl Iterator<Item = (usize, Cue)> + Clone {
        self.inputs.sort_unstable_by_key(|&(place, _)| place);
        self.drop_rpns_beside_nrpns();
        self.inputs.iter().map(|&(place, input)| match input {
            Input::Play(event) => (place.sample as usize, Cue::Play(event)),
            Input::Set(id, travel) => (place.sample as usize, Cue::Set(id, travel)),
            Input::Ramp(id, travel, samples) => {
                (place.sample as usize, Cue::Ramp(id, travel, samples))
            }
        })
    }

    /// Takes a parameter's points. Its line starts from `travel`, one sample before the block.
    pub fn lane(
        &mut self,
        id: Id,
        travel: f64,
        points: impl Iterator<Item = Point>,
        make_room: impl Fn(&mut Self),
    ) {
        let (mut lane, mut from) = (self.lanes[id as usize], Point { sample: -1, value: travel });
        let last_sample = self.length as i32 - 1;
        for Point { sample, value } in points.filter(|point: &Point| point.value.is_finite()) {
            let sample: i32 = sample.max(0).min(last_sample).max(from.sample);
            let to = Point { sample, value: value.clamp(0.0, 1.0) };
            lane.join(id, [from, to], self.sample_rate, |sample: i32, cue: Cue| {
                make_room(self);
                match cue {
                    Cue::Ramp(id, travel, samples) => {
                        self.push(sample, (0, 0), Input::Ramp(id, travel, samples))
                    }
                    _ => self.push(sample, (0, 0), Input::Set(id, to.value)),
                }
            });
            from = to;
        }
        self.lanes[id as usize] = lane;
    }

    /// Takes a point of a hidden parameter. MIDI's messages are steps, so no line joins these.
    pub fn controller(&mut self, number: u32, Point { sample, value }: Point) {
        let Some(controller) = HiddenController::numbered(number) else { return };
        if let Some(input) = controller.event(value).map(Input::Play) {
            let (round, rank) = self.place_among_controllers((number, sample), input);
            self.push(sample, (round, rank), input)
        }
    }

    /// Nothing tells whose data is whose, and an NRPN's could bend or tune by octaves.
    fn drop_rpns_beside_nrpns(&mut self) {
        let mut last_nrpns: [Option<u32>; 16] = [None; 16];
        self.inputs.retain(|&(Place { sample, .. }, input): &(Place, Input)| {
            let Input::Play(Event::Control { channel, controller, value }) = input else {
                return true;
            };
            let last_nrpn = &mut last_nrpns[usize::from(channel)];
            if matches!(controller, cc::NRPN_COARSE | cc::NRPN_FINE) && value != NULL_NUMBER {
                *last_nrpn = Some(sample);
            }
            !matches!(controller, cc::RPN_COARSE | cc::RPN_FINE) || *last_nrpn != Some(sample)
        });
    }

    fn place_among_controllers(&mut self, point: (u32, i32), input: Input) -> (u8, u8) {
        let Input::Play(Event::Control { controller, value, .. }) = input else { return (0, 0) };
        let Some(rank) = RPN_ORDER.iter().position(|&known| known == controller) else {
            return (0, 0);
        };
        // The null number, which closes an entry, goes after them all.
        if rank < 4 && value == NULL_NUMBER {
            return (u8::MAX - 1, 0);
        }
        let earlier = if self.streak.0 == point { self.streak.1 } else { 0 };
        self.streak = (point, (earlier + 1).min(u8::MAX - 3));
        (self.streak.1, rank as u8)
    }

    pub fn note_on(&mut self, sample: i32, on: NoteOnEvent) {
        let Some(note) = notes(on.noteId, on.channel, on.pitch) else { return };
        if on.velocity == 0.0 {
            return self.play(sample, Some(Event::NoteOff(Notes { id: None, ..note })));
        }
        self.play(sample, note_on(note, on.velocity.into()));
        if on.tuning != 0.0 {
            // Not as Tuning, which the note's expression would replace instead of adding to it.
            let octaves = f64::from(on.tuning) / 1200.0;
            self.play(sample, Some(Event::Express(note, Expression::Frequency, octaves)));
        }
    }

    pub fn note_off(&mut self, sample: i32, off: NoteOffEvent) {
        self.play(sample, notes(off.noteId, off.channel, off.pitch).map(Event::NoteOff));
    }

    pub fn pressure(&mut self, sample: i32, event: PolyPressureEvent) {
        let press = |note: Notes| Event::Express(note, Expression::Pressure, event.pressure.into());
        self.play(sample, notes(event.noteId, event.channel, event.pitch).map(press));
    }

    pub fn expression(&mut self, sample: i32, event: NoteExpressionValueEvent) {
        let NoteExpressionValueEvent { typeId: kind, noteId: id, value } = event;
        let Some(known) = EXPRESSIONS.iter().find(|known| known.type_id == kind) else { return };
        let note = Notes { id: Some(id), ..Notes::default() };
        self.play(sample, Some(Event::Express(note, known.expression, (known.for_engine)(value))));
    }

    fn play(&mut self, sample: i32, event: Option<Event>) {
        event.into_iter().for_each(|event| self.push(sample, (u8::MAX, 0), Input::Play(event)));
    }

    fn push(&mut self, sample: i32, (round, rank): (u8, u8), input: Input) {
        let place =
            Place { sample: sample.max(0) as u32, round, rank, arrival: self.inputs.len() as u16 };
        self.inputs.push((place, input));
    }
}

pub fn transport(song: Option<&ProcessContext>) -> Transport {
    let Some(song) = song else { return Transport::default() };
    // The flags' type differs from one system to the next.
    let [playing, tempo, beats, metre, bar] =
        [kPlaying, kTempoValid, kProjectTimeMusicValid, kTimeSigValid, kBarPositionValid]
            .map(|flag| i64::from(song.state) & i64::from(flag) != 0);
    Transport {
        playing,
        tempo: tempo.then_some(song.tempo),
        beats: beats.then_some(song.projectTimeMusic),
        beats_per_bar: metre.then(|| beats_per_bar(song.timeSigNumerator, song.timeSigDenominator)),
        bar_start: bar.then_some(song.barPositionMusic),
        bar_number: None,
    }
}
