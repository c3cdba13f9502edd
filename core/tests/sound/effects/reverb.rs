//! `tests/hosts/test_effects.py` measures how smooth the tail is.

use realfft::RealFftPlanner;

use super::*;

fn hall(rate: f64, edit: impl FnOnce(&mut Reverb)) -> Rig {
    impulse(rate, |s| {
        (s.effects.reverb.mix, s.effects.reverb.damping) = (1.0, 0.0);
        edit(&mut s.effects.reverb)
    })
}

/// The time to fall by 60 dB in an octave, from the energy that is left at two moments.
fn decay_time(rig: &Rig, hz: f64, [early, late]: [f64; 2]) -> f64 {
    let (rate, mut planner) = (rig.engine.sample_rate(), RealFftPlanner::<f32>::new());
    let size = rig.left.len().next_power_of_two();
    let energy_after = |seconds: f64, planner: &mut RealFftPlanner<f32>| -> f64 {
        let plan = planner.plan_fft_forward(size);
        let side = |samples: &Vec<f32>| {
            let (mut tail, mut bins) =
                (samples[(seconds * rate) as usize..].to_vec(), plan.make_output_vec());
            tail.resize(size, 0.0);
            plan.process(&mut tail, &mut bins).unwrap();
            let bin = |factor: f64| (hz * factor / rate * size as f64) as usize;
            bins[bin(0.707)..bin(1.414)].iter().map(|it| f64::from(it.norm_sqr())).sum::<f64>()
        };
        side(&rig.left) + side(&rig.right)
    };
    6.0 * (late - early)
        / (energy_after(early, &mut planner) / energy_after(late, &mut planner)).log10()
}

#[test]
fn decay_is_true_at_any_size_and_rate() {
    let mut worst = 0f64;
    let cases = [
        (2.0, 0.5),
        (0.5, 0.0),
        (6.0, 1.0),
        (1.0, 0.2),
        (2.0, 0.0),
        (2.0, 1.0),
        (1.0, 0.5),
        (0.8, 0.7),
    ];
    for ((decay, size), rate) in sparse(4, cases.into_iter().zip(EVERY_RATE.into_iter().cycle())) {
        let mut rig = hall(rate, |it| (it.decay, it.size) = (decay, size));
        rig.wait((1.3 * decay * rate) as usize);
        for hz in [250.0, 1000.0, 4000.0] {
            worst =
                worst.max((decay_time(&rig, hz, [0.15 * decay, 0.95 * decay]) / decay - 1.0).abs());
        }
    }
    println!("Decay is off by {:.1} %", 100.0 * worst);
    assert!(worst <= 0.07);
}

#[test]
fn damping_shortens_the_treble_and_leaves_1_khz() {
    for rate in sparse(4, EVERY_RATE) {
        let mut rig = hall(rate, |it| it.damping = 0.6);
        rig.wait(2 * rate as usize);
        let [middle, treble] = [1000.0, 4000.0].map(|hz| decay_time(&rig, hz, [0.2, 0.8]));
        assert_near(middle, 2.0, 0.14);
        assert_near(treble, 1.25, 0.12);
    }
}

#[test]
fn it_begins_after_predelay_and_low_cut_takes_the_bass() {
    for (rate, predelay) in EVERY_RATE.into_iter().zip([0.25, 0.0, 0.1, 0.25]) {
        let played = hall(rate, |it| it.predelay = predelay).play((0.3 * rate) as usize);
        assert_near(
            played.iter().position(|it| it.abs() > 1e-5).unwrap() as f64 / rate,
            predelay,
            2e-4,
        );
    }
    let [open, cut] = [20.0, 1000.0].map(|hz| {
        rms(&Rig::new(|s| (s.effects.reverb.mix, s.effects.reverb.low_cut) = (1.0, hz))
            .on(57)
            .wait(9000)
            .play(48_000))
    });
    assert_near(db(cut / open), -26.3, 0.3);
}

#[test]
fn the_tail_has_the_energy_of_its_input_at_any_decay_and_size() {
    for (decay, size) in sparse(3, [(0.2, 0.0), (0.2, 1.0), (2.0, 0.5), (6.0, 0.0), (6.0, 1.0)]) {
        let mut rig = hall(RATE, |it| (it.decay, it.size) = (decay, size));
        let samples = ((0.3 + decay / 2.0) * RATE) as usize;
        let spectrum = Analyser::new(4 * samples, RATE);
        // The response lies under the middle of a far longer window, as does an impulse beside it.
        let heard = |part: &[f32]| {
            let mut padded = vec![0.0; 4 * samples];
            padded[2 * samples..][..part.len()].copy_from_slice(part);
            spectrum.spectrum(&padded).between(200.0, 10_000.0)
        };
        let wet = heard(&rig.play(samples)).hypot(heard(&rig.right)) / 2f64.sqrt();
        assert_near(db(wet / heard(&[1.0])), 0.0, 1.0);
    }
}
