//! Filter Drive.

use crate::rig::*;

const TYPES: [FilterType; 6] = {
    use FilterType::*;
    [Low12, Low24, Band, High12, High24, Notch]
};

#[test]
fn a_driven_saw_has_no_spurs() {
    for filter in TYPES {
        let mut worst = f64::MIN;
        for (index, key) in
            sparse(5, [24, 48, 60, 72, 79, 84, 89, 92, 94, 95, 96].into_iter().enumerate())
        {
            for (rate, cutoff) in
                RATES.into_iter().zip([12_000.0, 4000.0, 500.0].into_iter().cycle().skip(index))
            {
                let mut rig = Rig::at(rate, |s| {
                    (s.waveform, s.filter, s.cutoff, s.resonance, s.filter_drive) =
                        (Waveform::Saw, filter, cutoff, 0.7, 20.0)
                });
                let played = rig.on(key).wait(9000).play(65_536);
                worst = worst
                    .max(Analyser::new(65_536, rate).spectrum(&played).worst_spur(key_hz(key)));
            }
        }
        assert_figure(&format!("spur of a driven {filter:?}"), worst, -110.0);
    }
}

#[test]
fn every_type_saturates_more_with_more_drive_whatever_level_is() {
    for filter in TYPES {
        let third = |drive: f64, decibels: f64| {
            let mut rig = Rig::new(|s| {
                (s.filter, s.cutoff, s.resonance, s.filter_drive, s.level) =
                    (filter, 1760.0, 0.7, drive, decibels)
            });
            let played = rig.on(69).settled();
            db(level(&played, 1320.0) / level(&played, 440.0))
        };
        let thirds = [0.0, 3.0, 10.0, 20.0, 36.0].map(|drive| third(drive, 0.0));
        println!("third harmonic of a driven {filter:?}: {:.1} dB", thirds[3]);
        assert!(
            thirds.is_sorted() && thirds[0] < -110.0 && thirds[3] > -25.0,
            "{filter:?}: {thirds:?}"
        );
        assert_near(third(20.0, -40.0), thirds[3], 1e-3);
    }
}

#[test]
fn it_starts_from_the_linear_filter_and_keeps_a_saw_about_as_loud() {
    let play = |drive: f64| {
        Rig::new(|s| {
            (s.waveform, s.filter, s.cutoff, s.filter_drive) =
                (Waveform::Saw, FilterType::Low12, 8000.0, drive)
        })
        .on(57)
        .settled()
    };
    for harmonic in [1.0, 10.0, 70.0] {
        assert_near(
            db(level(&play(0.001), 220.0 * harmonic) / level(&play(0.0), 220.0 * harmonic)),
            0.0,
            0.2,
        );
    }
    for drive in [6.0, 12.0, 20.0, 36.0] {
        assert_near(db(rms(&play(drive)) / rms(&play(0.0))), 0.0, 1.5);
    }
}

#[test]
fn it_is_stable_at_any_resonance_cutoff_and_rate() {
    for (rate, filter) in sparse(
        5,
        [8000.0, 44_100.0, 384_000.0].into_iter().flat_map(|rate| TYPES.map(|it| (rate, it))),
    ) {
        let mut rig = Rig::at(rate, |s| {
            (s.waveform, s.unison, s.filter, s.resonance, s.filter_drive) =
                (Waveform::Square, 7, filter, 1.0, 36.0);
            (s.lfo_rate, s.routes[0]) =
                (100.0, Route::new(RouteSource::Lfo, RouteTarget::Cutoff, 1.0));
        });
        rig.on(57).wait(20_000).set(|s| s.routes[0].amount = 0.0);
        [20.0, 220.0, 20_000.0]
            .into_iter()
            .for_each(|hz| _ = rig.set(|s| s.cutoff = hz).wait(20_000));
        // Resonance adds 24 dB to what the saturator lets through.
        assert!(peak(&rig.left) < 16.0, "{filter:?} at {rate}");
    }
}

#[test]
fn it_sounds_alike_in_any_blocks_and_on_any_processor() {
    assert_portable("Filter Drive", |rig| {
        rig.set(|s| (s.waveform, s.filter) = (Waveform::Saw, FilterType::Low24))
            .on(50)
            .wait(300)
            .set(|s| s.filter_drive = 20.0)
            .wait(1200);
        rig.set(|s| s.unison = 2)
            .on(57)
            .wait(1200)
            .set(|s| s.filter_drive = 0.0)
            .wait(1200)
            .set(|s| s.filter_drive = 5.0)
            .wait(500);
    });
}

#[test]
fn a_route_that_takes_it_to_0_makes_no_burst() {
    for (shape, rate) in
        [VoiceLfoShape::Sine, VoiceLfoShape::Square, VoiceLfoShape::Steps].into_iter().zip(RATES)
    {
        let mut rig = Rig::at(rate, |s| {
            (s.filter, s.lfo2.shape, s.lfo2.rate) = (FilterType::Low12, shape, 7.0);
            s.free_routes[0] = FreeRoute::new(RouteSource::Lfo2, Parameter::FilterDrive, 0.4);
        });
        assert_figure("peak under a moving Filter Drive", db(peak(&rig.on(57).play(48_000))), 1.0);
    }
}

#[test]
fn a_narrow_pulse_gets_no_dc() {
    let mut rig = Rig::new(|s| {
        (s.waveform, s.width, s.frequency) = (Waveform::Square, 0.1, 480.0);
        (s.filter, s.filter_drive) = (FilterType::Low24, 20.0);
    });
    assert_near(mean(&rig.on(69).wait(30_000).play(10_000)), 0.0, 1e-4);
}
