//! What the engine does with each event.

use super::Engine;
use crate::dsp;
use crate::engine::api::event::{Event, Expression, Note, Notes};
use crate::engine::api::route::RouteSource;
use crate::engine::api::settings::Mode;
use crate::engine::notes::cc;
use crate::engine::notes::channels::Effect;
use crate::engine::notes::expression::{BRIGHTENED, NoteExpression};
use crate::engine::notes::keyboard;
use crate::engine::notes::open_notes::Strike;
use crate::engine::notes::played::{Context, PlayedNote};
use crate::engine::parameters::{Parameter, ParameterSet, Scope};

/// To a quarter note: the grid on which Random takes a note's place in the song.
const TICKS: f64 = 96.0;

const PITCH: ParameterSet = ParameterSet::of(&[Parameter::Pitch]);

impl Engine {
    /// Plays an event at the next sample.
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::NoteOn(note, velocity) => self.note_on(note, velocity),
            Event::NoteOff(notes) => {
                self.open_notes.close(notes, self.renderer.clock.playing, self.shared.at.now);
                self.release_closed();
            }
            Event::Choke(notes) => self.choke(notes),
            Event::Express(notes, expression, value) if !value.is_nan() => {
                self.express(notes, expression, value)
            }
            Event::Bend { channel: channel @ 0..16, value } => {
                self.channels.bend(channel, value);
                self.follow_channel(channel, PITCH);
            }
            Event::Pressure { channel: channel @ 0..16, value } => {
                self.channels.press(channel, value);
                self.follow_channel(channel, self.moved_by(RouteSource::Pressure));
            }
            Event::Control { channel: channel @ 0..16, controller, value } => {
                self.control(channel, controller, value)
            }
            _ => {}
        }
    }

    /// Adds `travel`, from -1 to 1, to a parameter's knob for these notes alone. A parameter that all
    /// voices share, such as a macro or the LFO's rate, is left as it is.
    pub fn modulate(&mut self, notes: Notes, parameter: Parameter, travel: f64) {
        if parameter.scope() != Scope::Global && !travel.is_nan() {
            self.offset(notes, parameter, travel * parameter.scale().span());
        }
    }

    fn note_on(&mut self, note: Note, velocity: f64) {
        if note.channel >= 16 || note.key >= 128 || velocity.is_nan() {
            return self.pool.end(note);
        }
        let (at, clock) = (self.shared.at, self.renderer.clock);
        let strike = self.open_notes.open(note, at.now);
        self.release_closed();
        if self.shared.settings.mode == Mode::Drone {
            return self.pool.end(note);
        }
        let mut expression = NoteExpression::new(strike, note.channel, velocity);
        // By its place in the song, a note draws the same value wherever playing began.
        let draw: i64 =
            if clock.playing { (clock.expected(at) * TICKS).round() as i64 } else { strike as i64 };
        expression.random =
            dsp::random((draw as u32) << 11 | u32::from(note.channel) << 7 | u32::from(note.key));
        self.pool.next_end = 0;
        let cx = Context { shared: &self.shared, channels: &self.channels };
        self.keyboard.note_on(note, expression, &mut self.pool, cx);
        self.has_unpriced_notes = true;
    }

    pub(super) fn release_closed(&mut self) {
        if let closed @ [_, ..] = self.open_notes.closed() {
            // A joined note has taken the sound of the earlier one, and so lasts while that is held.
            for played in self.pool.playing().filter(|it| it.voice.oscillators[0].is_continued) {
                let strike: &mut Strike = &mut played.expression.strike;
                if let (Some(note), Ok(_)) = (played.note, closed.binary_search(strike)) {
                    *strike = self.open_notes.earlier_strike(note, *strike).unwrap_or(*strike);
                }
            }
            self.pool.next_end = 0;
            let cx = Context { shared: &self.shared, channels: &self.channels };
            self.keyboard.note_off(closed, &mut self.pool, cx);
        }
    }

    fn choke(&mut self, notes: Notes) {
        if notes.key.is_none() && notes.id.is_none() {
            self.cut_tails();
        }
        self.open_notes.close_all(notes);
        self.pool.next_end = 0;
        self.keyboard.choke(notes, &mut self.pool, self.shared.at);
    }

    fn express(&mut self, notes: Notes, expression: Expression, value: f64) {
        if let Some((parameter, offset)) = Parameter::expressed_by(expression, value) {
            return self.offset(notes, parameter, offset);
        }
        let moved: ParameterSet = match expression {
            Expression::Tuning => PITCH,
            Expression::Pressure => self.moved_by(RouteSource::Pressure),
            Expression::Brightness => self.moved_by(RouteSource::Brightness),
            _ => ParameterSet::default(),
        };
        self.shape_notes(notes, moved, |it: &mut NoteExpression| it.express(expression, value));
    }

    fn offset(&mut self, notes: Notes, parameter: Parameter, offset: f64) {
        let moved = ParameterSet::of(&[parameter]);
        self.bound.record_offset(
            parameter,
            offset,
            !self.pool.modulated_per_note.contains(parameter),
        );
        self.shape_notes(notes, moved, |it: &mut NoteExpression| it.modulate(parameter, offset));
    }

    /// Changes the expression of some notes, which moves these parameters.
    fn shape_notes(
        &mut self,
        notes: Notes,
        moved: ParameterSet,
        change: impl Fn(&mut NoteExpression),
    ) {
        if self.keyboard.express(notes, &mut self.pool, change) {
            self.follow_player(moved, |it: &PlayedNote| {
                it.note.is_some_and(|note: Note| notes.contain(note))
            });
        }
    }

    fn control(&mut self, channel: u8, controller: u8, value: u8) {
        let on = |channel: u8| Notes { channel: Some(channel), ..Notes::default() };
        let zones = self.channels.zones;
        let keys_down = || zones.keys_around(channel, self.open_notes.notes());
        let effect: Effect = match controller {
            cc::ALL_SOUND_OFF => {
                return zones.addressed_by(channel).for_each(|it: u8| self.choke(on(it)));
            }
            cc::ALL_NOTES_OFF..128 => {
                return zones
                    .addressed_by(channel)
                    .for_each(|it: u8| self.handle(Event::NoteOff(on(it))));
            }
            _ => self.channels.control(
                channel,
                (controller, value),
                &self.shared.settings,
                keys_down,
            ),
        };
        match effect {
            Effect::Unheard => return,
            Effect::Heard => {}
            Effect::Rezoned(moved) => {
                let channels = (0..16).filter(|channel: &u8| moved >> channel & 1 == 1);
                channels.for_each(|channel: u8| self.handle(Event::NoteOff(on(channel))));
            }
        }
        let moved: ParameterSet = match controller {
            cc::MOD_WHEEL => self.moved_by(RouteSource::Wheel) | PITCH,
            cc::BREATH => self.moved_by(RouteSource::Breath),
            cc::EXPRESSION => self.moved_by(RouteSource::Expression),
            cc::SLIDE if zones.master_of(channel).is_some() => {
                self.moved_by(RouteSource::Brightness)
            }
            cc::SLIDE => self.shared.matrix.targets_of(RouteSource::Brightness),
            cc::DATA_COARSE | cc::DATA_FINE | cc::RESET_CONTROLLERS => PITCH,
            _ => ParameterSet::default(),
        };
        self.follow_player(moved, |_| true);
        let (pool, cx) = self.pool_and_context();
        keyboard::release_unsustained(pool, cx);
    }

    fn follow_channel(&mut self, channel: u8, moved: ParameterSet) {
        let channels = self.channels.zones.addressed_by(channel);
        self.follow_player(moved, |it: &PlayedNote| channels.contains(&it.expression.channel));
    }

    /// Has the chosen notes follow a controller or an expression that moves these parameters.
    fn follow_player(&mut self, moved: ParameterSet, is_chosen: impl Fn(&PlayedNote) -> bool) {
        self.price_new_notes();
        // Before any note has sounded, a controller only jumps.
        if !self.pool.is_unheard(self.shared.at.now) {
            self.bound.record_movement(moved, self.shared.at);
        }
        self.bound.record_controllers(&self.pool, &self.channels);
        if self.make_room() {
            self.steer(is_chosen);
        }
    }

    /// The parameters that a source moves, by routes or by itself.
    fn moved_by(&self, source: RouteSource) -> ParameterSet {
        let direct: &[Parameter] =
            if source == RouteSource::Brightness { &BRIGHTENED } else { &[] };
        self.shared.matrix.targets_of(source) | ParameterSet::of(direct)
    }
}
