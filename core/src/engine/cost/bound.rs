//! The rule that bounds the work.
//!
//! When the notes cost too much, voices are stolen in the usual order, down to 8 notes. If those
//! are still too many, their highest partials fade out, and if 16 partials are too many, unison
//! copies do. The rule reads only settings, notes and events, so a bounce equals playback.

use super::estimate::{Detail, Estimate, allowance};
use super::excursion::{Outlook, PlayerExtremes};
use crate::dsp::{STRETCHED_PARTIALS, Sound};
use crate::engine::api::settings::Settings;
use crate::engine::modulation::ramp::{Moment, Ramp};
use crate::engine::notes::channels::{Channels, Controllers};
use crate::engine::notes::expression::NoteExpression;
use crate::engine::notes::played::{Hold, PlayedNote};
use crate::engine::notes::pool::{Pool, steal_order};
use crate::engine::parameters::{Parameter, ParameterSet, Routing};
use crate::engine::voice::shared::{Osc, Shared};

const FEWEST_NOTES: usize = 8;

/// Fewer partials than this are played only once there are no unison copies left to give up.
const ENOUGH_PARTIALS: f64 = 16.0;

/// In seconds: how long a controller counts as moving, and how long lost detail stays away at least.
const PATIENCE: f64 = 0.25;

/// In seconds: the fade of a stolen voice, when so many are fading that they too cost too much.
const HURRIED_FADE: f64 = 0.002;

/// In seconds: how long the window says that a voice has been stolen for its cost.
const NOTICE: f64 = 1.0;

/// How many times over the voices count while the sound is restless. Each may then have stolen
/// another that is still fading out, and both may be crossfading between two sounds. That makes
/// four, and the rest is for knobs that move further than the estimate can know.
const RESTLESS_LOAD: f64 = 6.0;

/// So many crossfades, each asked for before the last is over, make a sound restless. That is more
/// than a sweep through any list asks for.
const RESTLESS_CHOICES: u32 = 7;

#[derive(Debug, Default)]
pub(crate) struct Bound {
    /// The sample of the last new choice, and how many have come in a row up to that one.
    choices: (u64, u32),
    /// The sample until which the sound counts as restless.
    restless_until: u64,
    /// The parameters that controllers or expression have moved lately, and the sample until which
    /// that counts.
    played: (ParameterSet, u64),
    /// The sample at which lost detail may come back, if any is lost.
    pub next_review: Option<u64>,
    met_until: u64,
    extremes: PlayerExtremes,
}

/// The settings and the sound that the engine has been asked for.
#[derive(Debug)]
pub(crate) struct Wanted {
    pub settings: Settings,
    pub routing: Routing,
    pub sounds: [Sound; 2],
}

/// For the notes that a host does not modulate by themselves, and for those that it does.
struct Estimates {
    plain: Estimate,
    expressive: Option<Estimate>,
}

impl Estimates {
    fn note(&self, note: &PlayedNote, now: u64, detail: Detail) -> f64 {
        let expressive =
            self.expressive.as_ref().filter(|_| !note.expression.offsets.touched.is_empty());
        expressive.unwrap_or(&self.plain).note(&note.voice, now, detail)
    }

    fn dearest_note(&self) -> f64 {
        self.expressive.as_ref().unwrap_or(&self.plain).dearest_note()
    }
}

impl Bound {
    /// Takes note that a player is moving these parameters.
    pub fn record_movement(&mut self, parameters: ParameterSet, at: Moment) {
        if !parameters.is_empty() {
            self.played = (self.played_at(at.now) | parameters, at.now + at.samples(PATIENCE));
        }
    }

    /// Takes note of new settings, if they ask for the sound to be made in another way.
    pub fn record_change(&mut self, old: &Settings, new: &Settings, at: Moment) {
        if choices(old) == choices(new) {
            return;
        }
        let (last, count) = self.choices;
        let before: u32 = if at.now < last + at.smoothing { count } else { 0 };
        self.choices = (at.now, before.saturating_add(u32::from(at.now != last)));
        if self.choices.1 >= RESTLESS_CHOICES {
            self.restless_until = at.now + at.samples(PATIENCE);
        }
    }

    /// Takes note of one note's offset to a parameter. `is_first` says that no other note has one.
    pub fn record_offset(&mut self, parameter: Parameter, offset: f64, is_first: bool) {
        let extremes: &mut [f64; 2] = &mut self.extremes.offsets[parameter];
        let [least, most] = if is_first { [0.0; 2] } else { *extremes };
        *extremes = [least.min(offset), most.max(offset)];
    }

    /// Takes note of how far the controllers now stand from rest, for any note or the next to come.
    pub fn record_controllers(&mut self, pool: &Pool, channels: &Channels) {
        let of_notes = |level: fn(&NoteExpression) -> f64| {
            pool.notes.iter().map(|it: &PlayedNote| level(&it.expression)).fold(0.0, f64::max)
        };
        let of_channels = |level: &dyn Fn(u8, &Controllers) -> f64| {
            (0..16).map(|it: u8| level(it, &channels.get(it).controllers)).fold(0.0, f64::max)
        };
        let is_zoned = |channel: u8| f64::from(channels.zones.master_of(channel).is_some());
        let player: &mut PlayerExtremes = &mut self.extremes;
        player.brightest =
            of_notes(|it| it.slide) + of_channels(&|n, it| is_zoned(n) * it.dimensions.slide);
        player.wheel = of_channels(&|_, it| f64::from(it.wheel) / 127.0);
        player.breath = of_channels(&|_, it| f64::from(it.breath) / 127.0);
        player.pressure = of_notes(|it| it.pressure.max(it.member.pressure))
            .max(of_channels(&|_, it| it.dimensions.pressure));
    }

    /// Whether the bound is holding anything back, or has just stolen a voice.
    pub fn is_met(&self, now: u64) -> bool {
        self.next_review.is_some() || now < self.met_until
    }

    /// What the notes that have not been cut off cost now, in nanoseconds a sample.
    pub fn total(&self, wanted: &Wanted, shared: &Shared, pool: &Pool) -> f64 {
        let estimate: Estimates = self.estimate(wanted, shared, pool);
        let cost = |it: &PlayedNote| estimate.note(it, shared.at.now, detail_of(shared));
        pool.notes.iter().filter(|it: &&PlayedNote| counts(it)).map(cost).sum()
    }

    /// Steals voices and lowers detail until the wanted sound fits. Returns whether it had to, in
    /// which case there is room only once they have faded.
    pub fn enforce(&mut self, wanted: &Wanted, shared: &mut Shared, pool: &mut Pool) -> bool {
        if pool.notes.is_empty() && self.next_review.is_none() {
            return false;
        }
        let at: Moment = shared.at.abrupt_if(pool.is_unheard(shared.at.now));
        let estimate: Estimates = self.estimate(wanted, shared, pool);
        let allowance: f64 = self.allowance(at);
        let may_be_too_dear = pool.notes.len() as f64 * estimate.dearest_note() > allowance;
        let (stole, fitting) = if may_be_too_dear {
            steal(&estimate, allowance, pool, shared.at)
        } else {
            (false, Detail::FULL)
        };
        if stole {
            self.met_until = at.now + at.samples(NOTICE);
        }

        let present: Detail = detail_of(shared);
        let is_reviewed: bool =
            at.smoothing == 0 || self.next_review.is_some_and(|due: u64| at.now >= due);
        // A restless sound may need the room again at any moment.
        let may_rise: bool = is_reviewed && at.now >= self.restless_until;
        let lower = Detail {
            copies: fitting.copies.min(present.copies),
            partials: fitting.partials.min(present.partials),
        };
        let detail: Detail = if may_rise { fitting } else { lower };
        if detail != present {
            let fade = Moment { smoothing: at.smoothing.min(at.fade_out_samples()), ..at };
            move_partial_limit(detail.partials.log2(), fade, shared);
            let sounding: [usize; 2] = shared.sounding_copies();
            shared.copy_limit = detail.copies;
            shared.retarget_unison(fade);
            // A voice that has yet to sound has no copies to fade out.
            let kept: [usize; 2] = shared.oscillators.each_ref().map(|it| it.unison.shape.count);
            for PlayedNote { voice, .. } in pool.playing() {
                voice.follow_unison(if voice.is_new(at.now) { kept } else { sounding }, shared);
            }
        }
        if is_reviewed || lower != present {
            self.next_review = (detail != Detail::FULL).then(|| at.now + at.samples(PATIENCE));
        }
        stole || lower != present
    }

    /// Shortens the fades of stolen voices while they cost as much again as the allowance. That
    /// takes more than two full chords in 10 ms.
    pub fn hurry_fades(&self, wanted: &Wanted, shared: &Shared, pool: &mut Pool) {
        let at: Moment = shared.at;
        let deadline: u64 = at.now + at.samples(HURRIED_FADE);
        let is_slow = |it: &PlayedNote| it.hold == Hold::Fading && it.voice.end() > deadline;
        if pool.notes.iter().filter(|it: &&PlayedNote| is_slow(it)).count() <= FEWEST_NOTES {
            return;
        }
        let estimate: Estimates = self.estimate(wanted, shared, pool);
        let cost = |it: &PlayedNote| estimate.note(it, at.now, detail_of(shared));
        let mut total: f64 =
            pool.notes.iter().filter(|it: &&PlayedNote| is_slow(it)).map(cost).sum();
        while total > 1.25 * self.allowance(at)
            && let Some(faintest) =
                pool.notes.iter_mut().filter(|it| is_slow(it)).min_by_key(|it| it.voice.end())
        {
            total -= cost(faintest);
            faintest.voice.amplifier.fade.ramp_to(0.0, at.now, deadline - at.now);
        }
    }

    fn allowance(&self, at: Moment) -> f64 {
        allowance(at.sample_rate) / if at.now < self.restless_until { RESTLESS_LOAD } else { 1.0 }
    }

    fn played_at(&self, now: u64) -> ParameterSet {
        if now < self.played.1 { self.played.0 } else { ParameterSet::default() }
    }

    fn estimate(
        &self,
        Wanted { settings, routing, sounds }: &Wanted,
        shared: &Shared,
        pool: &Pool,
    ) -> Estimates {
        let (now, extremes) = (shared.at.now, &self.extremes);
        let (modulated_per_note, played, is_abrupt) =
            (pool.modulated_per_note, self.played_at(now), pool.is_unheard(now));
        let outlook = Outlook {
            settings,
            routing,
            shared,
            modulated_per_note,
            extremes,
            played,
            is_abrupt,
            is_restless: now < self.restless_until,
        };
        // A route from a controller may move a parameter that some notes also modulate.
        let played: ParameterSet = played.without(modulated_per_note.without(shared.matrix.routed));
        Estimates {
            plain: Estimate::new(
                Outlook { modulated_per_note: ParameterSet::default(), played, ..outlook },
                sounds,
            ),
            expressive: (!modulated_per_note.is_empty()).then(|| Estimate::new(outlook, sounds)),
        }
    }
}

/// Cuts off the notes that do not fit. Returns whether there were any, and the detail that fits.
fn steal(estimate: &Estimates, allowance: f64, pool: &mut Pool, at: Moment) -> (bool, Detail) {
    let cost = |it: &PlayedNote, detail: Detail| estimate.note(it, at.now, detail);
    let total = |pool: &Pool, detail: Detail| -> f64 {
        pool.notes
            .iter()
            .filter(|it: &&PlayedNote| counts(it))
            .map(|it: &PlayedNote| cost(it, detail))
            .sum()
    };
    let mut excess: f64 = total(pool, Detail::FULL) - allowance;
    let mut stole = false;
    for _ in FEWEST_NOTES..pool.notes.iter().filter(|it: &&PlayedNote| counts(it)).count() {
        if excess <= 0.0 {
            break;
        }
        let victim = pool.playing().filter(|it| counts(it)).min_by_key(|it| steal_order(it, None));
        if let Some(victim) = victim {
            excess -= cost(victim, Detail::FULL);
            victim.cut(at);
        }
        (stole, pool.next_end) = (true, 0);
    }
    if excess <= 0.0 {
        return (stole, Detail::FULL);
    }

    // Partials come in quarters of an octave, as the bands of harmonics do.
    let fits = |detail: Detail| total(pool, detail) <= allowance;
    let partials = |quarters: usize| (quarters as f64 / 4.0).exp2().round();
    let enough = |&copies: &usize| fits(Detail { copies, partials: ENOUGH_PARTIALS });
    let copies: usize = (2..=estimate.plain.most_copies()).rev().find(enough).unwrap_or(1);
    let steps: [usize; 44] = std::array::from_fn(|index: usize| index + 1);
    let quarters: usize =
        steps.partition_point(|&step: &usize| fits(Detail { copies, partials: partials(step) }));
    let copies: usize =
        if copies == estimate.plain.most_copies() { Detail::FULL.copies } else { copies };
    (stole, Detail { copies, partials: partials(quarters) })
}

/// Partials go within the time of `fade`, and come back far more slowly, since nothing waits for that.
fn move_partial_limit(octaves: f64, fade: Moment, shared: &mut Shared) {
    let is_stretched: bool =
        !shared.oscillators[Osc::One].sound.any(|sound: &Sound| !sound.features.stretch)
            && !shared.hears(Parameter::Osc2Level);
    let highest_heard: f64 =
        if is_stretched { (STRETCHED_PARTIALS as f64).log2() } else { f64::INFINITY };
    let present: f64 = shared.partial_limit.at(fade.now);
    shared.partial_limit = match octaves < present {
        true => Ramp::between(
            present.min(highest_heard.max(octaves)),
            octaves,
            fade.now,
            fade.smoothing,
        ),
        false => Ramp::between(present, octaves, fade.now, 10 * fade.smoothing),
    };
}

/// A note that has died, or has been cut off, is no part of the lasting cost.
fn counts(note: &PlayedNote) -> bool {
    note.hold != Hold::Fading && !note.has_died()
}

fn detail_of(shared: &Shared) -> Detail {
    Detail { copies: shared.copy_limit, partials: shared.partial_limit.target().exp2().round() }
}

/// What decides how a voice is made, and can only change by a crossfade.
fn choices(s: &Settings) -> impl PartialEq + use<> {
    let are_on: [bool; 4] = [s.stretch, s.damping, s.fm, s.filter_drive].map(|it: f64| it != 0.0);
    (s.waveform, s.osc2.waveform, s.algorithm, s.interpolation, s.filter, are_on)
}
