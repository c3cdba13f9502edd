//! Waves that follow the song.

use crate::drone::drone;
use crate::lfo::tremolo;
use crate::rig::*;

/// A host's transport.
struct Song {
    beats: f64,
    tempo: f64,
    beats_per_bar: f64,
    /// Where the present time signature began, and the bars before that.
    metre_began: (f64, i32),
    /// The host rounds positions to this.
    tick: f64,
}

impl Song {
    fn new(tempo: f64, beats_per_bar: f64) -> Self {
        Self { beats: 0.0, tempo, beats_per_bar, metre_began: (0.0, 0), tick: 0.5f64.powi(31) }
    }

    /// Plays one block, and returns it with the true song position of each sample.
    fn block(&mut self, rig: &mut Rig, len: usize) -> (Vec<f32>, impl Fn(usize) -> f64 + use<>) {
        let bars = ((self.beats - self.metre_began.0) / self.beats_per_bar).floor();
        rig.engine.follow(&Transport {
            playing: true,
            tempo: Some(self.tempo),
            beats: Some((self.beats / self.tick).round() * self.tick),
            beats_per_bar: Some(self.beats_per_bar),
            bar_start: Some(self.metre_began.0 + bars * self.beats_per_bar),
            bar_number: Some(self.metre_began.1 + bars as i32),
        });
        let (start, pace) = (self.beats, self.tempo / 60.0 / RATE);
        self.beats += pace * len as f64;
        (rig.play(len), move |n| start + pace * n as f64)
    }

    /// Plays one block, and returns its error against a function of song position.
    fn error(&mut self, rig: &mut Rig, len: usize, expected: impl Fn(f64) -> f64) -> f64 {
        let (samples, beats) = self.block(rig, len);
        error(&samples, |n| expected(beats(n)))
    }
}

#[test]
fn it_is_on_the_beat_for_ten_minutes_of_changing_tempo_in_seven_eight() {
    for (period, beats) in [(Period::Bars(1.0), 3.5), (Period::Beats(1.0 / 3.0), 1.0 / 3.0)] {
        let (mut rig, mut song) =
            (drone(|s| (s.sync, s.phase) = (Some(period), 0.25)), Song::new(133.37, 3.5));
        let mut worst = 0f64;
        for block in 0..600 * 48_000 / 4000 {
            song.tempo = [133.37, 91.003, 60.0 + f64::from(block % 100)][block as usize / 1000 % 3];
            worst = worst.max(song.error(&mut rig, 4000, |position| sine(0.25 + position / beats)));
            (rig.left, rig.right) = (vec![], vec![]);
        }
        assert_figure("a synced drone over ten minutes", db(worst), -120.0);
    }
}

#[test]
fn the_same_position_gives_the_same_phase_after_each_jump_and_the_jump_does_not_click() {
    let period = Some(Period::Beats(0.75));
    type Expected = fn(f64) -> f64;
    let cases: [(Rig, Expected); 2] = [
        (drone(|s| s.sync = period), |beats| sine(beats / 0.75)),
        (tremolo(|s| s.lfo_sync = period), |beats| (1.0 + sine(beats / 0.75)) / 2.0),
    ];
    for (mut rig, expected) in cases {
        let mut song = Song::new(127.0, 4.0);
        for (index, beats) in
            [0.1875, 0.5625, 64.3, 0.1875, 17.0, -2.0, 0.1875].into_iter().enumerate()
        {
            if index % 3 == 2 {
                rig.engine.follow(&Transport::default());
                rig.wait(7777);
            }
            song.beats = beats;
            _ = song.block(&mut rig, 480);
            assert!(song.error(&mut rig, 500, expected) < 1e-6, "after a jump to {beats}");
        }
        assert_figure("click of a jump", click(&rig.left, 1.0), -50.0);
    }
}

#[test]
fn a_synced_random_lfo_repeats_with_the_song() {
    let (mut rig, mut song) = (
        tremolo(|s| (s.lfo_shape, s.lfo_sync) = (LfoShape::Random, Some(Period::Beats(0.25)))),
        Song::new(120.0, 4.0),
    );
    let [first, second] = [(); 2].map(|()| {
        song.beats = 8.1;
        song.block(&mut rig, 30_000).0
    });
    assert_eq!(first[480..], second[480..]);
    assert_ne!(first[1000], first[20_000]);
}

#[test]
fn bars_keep_to_the_bar_lines_after_a_change_of_time_signature() {
    let (mut rig, mut song) = (drone(|s| s.sync = Some(Period::Bars(2.0))), Song::new(120.0, 4.0));
    assert!(song.error(&mut rig, 3 * 96_000, |beats| sine(beats / 8.0)) < 1e-6);
    (song.beats, song.beats_per_bar, song.metre_began) = (12.0, 3.5, (12.0, 3));
    assert!(song.error(&mut rig, 200_000, |beats| sine(1.5 + (beats - 12.0) / 7.0)) < 1e-6);
}

#[test]
fn a_host_with_coarse_ticks_causes_no_steps() {
    let (mut rig, mut song) =
        (drone(|s| s.sync = Some(Period::Beats(0.125))), Song::new(133.37, 4.0));
    song.tick = 1.0 / 960.0;
    let worst =
        (0..400).map(|_| song.error(&mut rig, 256, |beats| sine(beats * 8.0))).fold(0.0, f64::max);
    assert!(worst < std::f64::consts::TAU * 8.0 / 1920.0, "{worst}");
    assert_figure("click of coarse ticks", click(&rig.left, 1.0), -90.0);
}

#[test]
fn without_a_transport_it_runs_at_120_and_when_stopped_at_the_last_tempo() {
    let mut rig = drone(|s| s.sync = Some(Period::Beats(1.0)));
    assert!(error(&rig.play(30_000), |n| sine(2.0 * n as f64 / RATE)) < 1e-6);

    let mut song = Song::new(90.0, 4.0);
    _ = song.block(&mut rig, 10_000);
    for stopped in [
        Transport { tempo: Some(90.0), beats: Some(0.0), ..Transport::default() },
        Transport::default(),
    ] {
        rig.engine.follow(&stopped);
        assert!(error(&rig.play(30_000), |n| sine(song.beats + 1.5 * n as f64 / RATE)) < 1e-6);
        song.beats += 1.5 * 30_000.0 / RATE;
    }
}

#[test]
fn a_rate_in_hertz_ignores_the_song() {
    let (mut rig, mut song) =
        (drone(|s| (s.frequency, s.tremolo) = (3.0, 1.0)), Song::new(77.0, 4.0));
    for (beats, tempo) in [(5.3, 77.0), (1.0, 200.0)] {
        (song.beats, song.tempo) = (beats, tempo);
        _ = song.block(&mut rig, 10_000);
    }
    assert!(
        error(&rig.left, |n| sine(3.0 * n as f64 / RATE) * (1.0 + sine(5.0 * n as f64 / RATE))
            / 2.0)
            < 1e-6
    );
}
