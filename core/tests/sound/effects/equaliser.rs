use realfft::num_complex::Complex;

use super::*;

/// The analogue filters of Bristow-Johnson's cookbook, in dB.
fn ideal(hz: f64, [low, mid, high]: [f64; 3], centre: f64) -> f64 {
    let (s, a) =
        (|corner: f64| Complex::new(0.0, hz / corner), |decibels: f64| gain(decibels / 2.0));
    let shelf = |s: Complex<f64>, a: f64| {
        a * (s * s + s * (2.0 * a).sqrt() + a) / (a * s * s + s * (2.0 * a).sqrt() + 1.0)
    };
    let bell = |s: Complex<f64>, a: f64| (s * s + s * a + 1.0) / (s * s + s / a + 1.0);
    db((shelf(s(200.0), a(low)) * bell(s(centre), a(mid)) * shelf(s(4000.0).inv(), a(high))).norm())
}

#[test]
fn it_is_its_analogue_filters_at_every_rate() {
    let mut worst = 0f64;
    for rate in EVERY_RATE {
        for (gains, centre) in [
            ([18.0, 0.0, 0.0], 1000.0),
            ([0.0, 0.0, -18.0], 1000.0),
            ([0.0, 18.0, 0.0], 10_000.0),
            ([-18.0, -18.0, 18.0], 100.0),
            ([5.0, -7.0, 3.0], 2500.0),
        ] {
            let mut rig = impulse(rate, |s| {
                let eq = &mut s.effects.eq;
                ([eq.low, eq.mid, eq.high], eq.mid_frequency) = (gains, centre);
            });
            let played = rig.play(rate as usize / 5);
            for hz in
                [30.0, 100.0, 200.0, 600.0, 1500.0, 4000.0, 7000.0, 10_000.0, 13_000.0, 16_000.0]
            {
                worst =
                    worst.max((db(response(&played, hz, rate)) - ideal(hz, gains, centre)).abs());
            }
        }
    }
    assert_figure("the EQ against its prototype", worst, 0.5);
}
