//! Hours of sound.

use crate::rig::*;

#[test]
fn a_goertzel_sine_is_exact_after_an_hour() {
    const HOUR: u64 = 3600 * 48_000;
    for centihertz in [1, 2000, 2_000_000, 2_370_001] {
        let hz = centihertz as f64 / 100.0;
        let mut rig = Rig::bare(|s| {
            (s.algorithm, s.mode, s.frequency, s.phase) =
                (Algorithm::Goertzel, Mode::Drone, hz, 0.125)
        });
        let mut block = [0.0; 8000];
        for _ in 0..HOUR / 8000 {
            rig.engine.render(&mut [&mut block], |_, _| {});
        }
        // In whole numbers, so that the reference does not drift either.
        let exact = |n: usize| {
            sine(0.125 + ((HOUR + n as u64) * centihertz % 4_800_000) as f64 / 4_800_000.0)
        };
        let error = error(&rig.play(48_000), exact);
        println!("error at {hz} Hz after an hour: {error:.1e}");
        assert!(error < 1e-6);
    }
}

/// Ardour activates a plugin on its audio thread, whose stack is 512 KiB.
#[test]
fn an_engine_is_made_and_played_on_half_of_an_audio_threads_stack() {
    let play = || {
        let mut rig = Rig::new(|s| {
            (s.waveform, s.unison, s.stretch, s.fm) = (Waveform::Saw, 3, 0.01, 1.0);
            (s.filter, s.vibrato) = (FilterType::Low24, 1.0);
        });
        rig.engine.reset();
        peak(&rig.on(60).play(1000))
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(play).unwrap();
    assert!(thread.join().unwrap() > 0.1);
}
