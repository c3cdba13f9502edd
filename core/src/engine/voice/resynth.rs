//! The Resynth module: a recording as sines and noise, in the centre.
//!
//! Sound is made a hop of 2.9 ms at a time, counted from the note's start, so the way a host cuts its
//! blocks cannot change it. A hop reads the signals at its first sample, and ends as they ask.

use super::bus::Bus;
use super::pitch::{Tuned, reference_octaves};
use super::playhead::Playhead;
use super::shared::{Frame, Shared};
use crate::dsp::{
    Block, Half, LONGEST_HOP, Player, PlayerBuffers, Recording, STRIDES_PER_SECOND, Signal, Voicing,
};
use crate::engine::parameters::Parameter::{self, *};
use crate::engine::parameters::scale::OCTAVES_PER_DECIBEL;

/// A place that moves faster than this many times the recording's own speed counts as jumping.
const FASTEST_SPEED: f64 = 4.5;

/// No recording is transposed by more than this ratio, 20 octaves, which keeps every product finite.
const FURTHEST: f64 = 1_048_576.0;

#[derive(Clone, Debug)]
pub(crate) struct VoiceResynth {
    player: Player,
    /// The present hop, and the sample at which it ends.
    hop: Half,
    hop_end: u64,
    /// The load of recordings that the note plays from, and the sample at which it was to start on them.
    load: u32,
    struck: u64,
    /// The index of its recording, once it has started.
    zone: Option<usize>,
    playhead: Playhead,
    /// Where the present hop ends, in strides.
    place: f64,
    /// What Damping has taken, in octaves of amplitude at twice the root.
    loss: f64,
}

#[derive(Debug)]
pub(crate) struct ResynthBuffers {
    pub player: PlayerBuffers,
    wave: Block,
    gain: Signal,
}

impl ResynthBuffers {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            player: PlayerBuffers::new(sample_rate),
            wave: Block::default(),
            gain: Signal::default(),
        }
    }
}

/// What the module needs to know of its note.
#[derive(Clone, Copy)]
pub(crate) struct NotePitch<'a> {
    pub tuned: Tuned<'a>,
    /// Octaves from 440 Hz to the key, after any glide.
    pub key: f64,
    /// Whether the voice has yet to make its first sample.
    pub is_new: bool,
}

impl VoiceResynth {
    /// Different seeds give independent noise.
    pub fn new(seed: u64, shared: &Shared) -> Self {
        Self {
            player: Player::new(seed as u32 ^ 3 << 30),
            hop: [0.0; LONGEST_HOP],
            hop_end: shared.at.now,
            load: shared.recordings.loads,
            struck: shared.at.now,
            zone: None,
            playhead: Playhead::default(),
            place: 0.0,
            loss: 0.0,
        }
    }

    /// For a new note on the same voice: the next hop fades into the start of that note's recording.
    pub fn retrigger(&mut self, shared: &Shared) {
        (self.zone, self.load, self.struck) = (None, shared.recordings.loads, shared.at.now);
    }

    /// A frozen note carries on in an older one's phases. Any other needs its own, or its attack would smear.
    pub fn continue_from(&mut self, older: &Self) {
        if older.playhead.is_at_rest() {
            self.player.carriers.clone_from(&older.player.carriers);
        }
    }

    /// The index of the recording that is playing, and the place in it from 0 to 1.
    pub fn progress(&self, shared: &Shared) -> Option<(usize, f32)> {
        let index: usize = self.zone.filter(|_| self.load == shared.recordings.loads)?;
        Some((
            index,
            (self.place / shared.recordings.zones().get(index)?.strides()).min(1.0) as f32,
        ))
    }

    /// Adds one run to `bus`, times `gain`, and advances.
    #[inline(never)]
    pub fn render(
        &mut self,
        frame: Frame,
        pitch: NotePitch,
        gain: &Signal,
        buffers: &mut ResynthBuffers,
        bus: &mut Bus,
    ) {
        let (span, hop) = (frame.span, buffers.player.hop());
        let mut done: usize = 0;
        while done < span.run.samples() {
            if self.hop_end <= span.now + done as u64 {
                self.play_hop(frame, done, pitch, &mut buffers.player);
            }
            let left = ((self.hop_end - span.now) as usize - done).min(hop);
            let samples: usize = left.min(span.run.samples() - done);
            buffers.wave[done..][..samples].copy_from_slice(&self.hop[hop - left..][..samples]);
            done += samples;
        }
        buffers.gain.copy(span.run, gain);
        buffers.gain.join(span.run, &frame.signals[ResynthLevel], |gain: f32, level: f64| {
            gain * level as f32
        });
        bus.centre(span.run).add(span.run, &buffers.wave, &buffers.gain);
    }

    /// Makes the hop that starts at sample `n` of the run.
    fn play_hop(&mut self, frame: Frame, n: usize, pitch: NotePitch, buffers: &mut PlayerBuffers) {
        let (Frame { span, shared, .. }, hop) = (frame, buffers.hop() as u64);
        let now: u64 = span.now + n as u64;
        // Time has passed all the same while Resynth Level was at 0.
        let unheard: u64 = now - std::mem::replace(&mut self.hop_end, now + hop);
        if unheard > 0 {
            self.player.silence();
        }
        if self.load != shared.recordings.loads {
            (self.zone, self.load, self.struck) = (None, shared.recordings.loads, now);
        }
        let (is_first, is_starting) = (pitch.is_new && n == 0, self.zone.is_none());
        if is_starting {
            (self.playhead, self.loss) = (Playhead::default(), 0.0);
            if !is_first {
                self.player.carriers = Default::default();
            }
        }
        let zone: usize = *self.zone.get_or_insert_with(|| nearest_zone(pitch.key, shared));
        let recording: Option<&Recording> = shared.recordings.zones().get(zone);
        let lateness: u64 = (now - self.struck).saturating_sub(hop);
        let mut play = |samples: u64| {
            let voicing: Option<Voicing> =
                recording.map(|it: &Recording| self.advance(frame, n, pitch.tuned, it, samples));
            let voicing =
                voicing.map(|it: Voicing| Voicing { is_jump: it.is_jump || samples != hop, ..it });
            self.player.play(span.run, recording.zip(voicing.as_ref()), buffers, &mut self.hop);
        };
        // A new voice starts at once. Any other fades to the recording's start, over a hop.
        if is_first {
            play(0);
        }
        play(if is_starting && !is_first { lateness } else { unheard + hop });
    }

    /// Moves on by this many samples, with the signals as they are at sample `n` of the run.
    fn advance(
        &mut self,
        frame: Frame,
        n: usize,
        pitch: Tuned,
        recording: &Recording,
        samples: u64,
    ) -> Voicing {
        let (Frame { shared, signals, .. }, length) = (frame, recording.strides());
        let signal = |parameter: Parameter| signals[parameter].at(n);
        let ratio = |semitones: f64| if semitones == 0.0 { 1.0 } else { (semitones / 12.0).exp2() };
        let seconds: f64 = samples as f64 * shared.at.inverse_sample_rate;
        self.playhead.advance(seconds * STRIDES_PER_SECOND * signal(ResynthSpeed));
        self.loss += seconds * OCTAVES_PER_DECIBEL * signal(Damping);
        let ends = [ResynthLoopStart, ResynthLoopEnd].map(|it: Parameter| signal(it) * length);
        let place: f64 = self
            .playhead
            .place(signal(ResynthStart) * length, shared.settings.resynth.looping.then_some(ends));
        let moved: f64 = (place - std::mem::replace(&mut self.place, place)).abs();

        let hz: f64 =
            pitch.of_voice().at(n) * shared.at.sample_rate * ratio(signal(ResynthTranspose));
        let (transposition, kept) =
            ((hz / recording.root_hz()).clamp(FURTHEST.recip(), FURTHEST), signal(ResynthFormants));
        let following: f64 =
            if kept == 0.0 { transposition } else { transposition.powf(1.0 - kept) };
        Voicing {
            place,
            transposition,
            stretch: signal(Stretch),
            loss: self.loss as f32,
            formant_ratio: following * ratio(signal(ResynthFormantShift)),
            partials: (signal(ResynthPartials) as f32).exp2(),
            noise_gain: signal(ResynthNoise) as f32,
            is_jump: moved > FASTEST_SPEED * seconds * STRIDES_PER_SECOND,
        }
    }
}

/// The index of the recording whose root is nearest to a key's pitch, as the knobs now tune and transpose it.
fn nearest_zone(key_octaves: f64, shared: &Shared) -> usize {
    let octaves: f64 =
        key_octaves + reference_octaves(shared) + shared.settings.resynth.transpose / 12.0;
    let distances = shared
        .recordings
        .zones()
        .iter()
        .map(|it: &Recording| (it.root_hz().log2() - octaves).abs());
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(index, _)| index)
}
