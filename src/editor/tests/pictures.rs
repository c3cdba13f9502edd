use super::*;
use crate::editor::displays::modulation::Modulation;
use crate::editor::displays::previews::Previews;
use crate::editor::displays::spectrum::plot_of;
use crate::editor::panels::filter::curve;
use crate::engine::{Event as Played, FilterType, Mode, Note, Settings};

impl Desk {
    fn set_all(&mut self, values: &[(Id, &str)]) {
        values.iter().for_each(|&(id, text)| self.set(id, text));
        self.gestures();
    }

    fn modulation(&self) -> Modulation {
        Modulation::new(
            &self.params.values(),
            &self.inbox.wiring,
            &self.params,
            self.link.reading(),
        )
    }
}

#[test]
fn the_filters_curve_is_what_the_engine_does_to_a_sine() {
    use FilterType::*;
    let mut engine = Engine::new(48_000.0, Layout::Mono);
    for filter in [Low12, Low24, Band, High12, High24, Notch] {
        let points = curve(filter, 3000.0, 0.6, 48_000.0);
        for &[hz, drawn] in
            points.iter().step_by(12).filter(|[hz, gain]| *hz > 500.0 && *gain > -60.0)
        {
            let mut s = Settings::default();
            (s.mode, s.frequency, s.level) = (Mode::Drone, hz, 0.0);
            (s.filter, s.cutoff, s.resonance) = (filter, 3000.0, 0.6);
            engine.set(&s);
            engine.reset();
            let mut samples = vec![0.0; 12_000];
            engine.render(&mut [&mut samples], |_, _| {});
            let heard = 20.0 * level(&samples[2400..], hz).log10();
            assert!((heard - drawn).abs() < 0.03, "{filter:?} at {hz}: {heard} and {drawn}");
        }
    }
}

#[test]
fn the_filters_handle_turns_it_on_and_follows_the_mouse() {
    let (mut desk, plot) = (Desk::new(), plot_of(layout::SPECTRUM));
    desk.drag(desk.centre("Filter handle"), vec2(-8.0, 0.0));
    assert_eq!(desk.shown(Id::Filter), "Low 24");
    desk.set_all(&[(Id::Cutoff, "2k")]);
    // A third of the plot is a decade, and Resonance spans 27 of its 80 dB.
    let (from, by) =
        (desk.centre("Filter handle"), vec2(-plot.width() / 3.0, -plot.height() * 13.5 / 80.0));
    desk.drag(from, by);
    assert_eq!([desk.shown(Id::Cutoff), desk.shown(Id::Resonance)], ["200 Hz", "50 %"]);
    assert!(desk.centre("Filter handle").distance(from + by) < 0.5);
    assert_eq!(desk.gestures(), [Id::Cutoff, Id::Resonance]);
}

#[test]
fn each_handle_of_both_envelopes_follows_the_mouse() {
    use Id::*;
    let mut desk = Desk::new();
    for ids in [
        &[Attack][..],
        &[Decay, Sustain],
        &[Release],
        &[Env2Attack],
        &[Env2Decay, Env2Sustain],
        &[Env2Release],
    ] {
        let handle = format!("{} handle", ids[0].name);
        let down = if ids[0] == Decay {
            20.0
        } else if ids[0] == Env2Decay {
            -20.0
        } else {
            0.0
        };
        let (from, by) = (desk.centre(&handle), vec2(15.0, down));
        desk.drag(from, by);
        assert!(desk.centre(&handle).distance(from + by) < 0.5, "{handle}");
        assert_eq!(desk.gestures(), ids);
    }
}

#[test]
fn an_envelopes_picture_has_its_stages() {
    let points = Previews::new().envelope([0.2, 0.3, 0.2], 0.1, 0.6);
    for (x, expected) in
        [(0.1, 0.5), (0.2, 1.0), (0.35, 0.65), (0.55, 0.6), (0.7, 0.075), (0.8, 0.0)]
    {
        let [_, level] = points[(x * 600.0f32).round() as usize];
        assert!((level - expected).abs() < 0.005, "{level} at {x}");
    }
}

#[test]
fn partials_are_marked_where_stretch_and_fm_put_them() {
    let mut desk = Desk::new();
    let assert_lines = |desk: &Desk, expected: &[[f64; 2]]| {
        let lines = &desk.app().partials.lines;
        let near = |(a, b): (&[f64; 2], &[f64; 2])| {
            (a[0] - b[0]).abs() < 0.1 && (a[1] - 20.0 * b[1].log10()).abs() < 0.1
        };
        assert!(lines.len() == expected.len() && lines.iter().zip(expected).all(near), "{lines:?}");
    };
    desk.set_all(&[(Id::Waveform, "saw"), (Id::Harmonics, "3"), (Id::Level, "0")]);
    assert_lines(&desk, &[]);
    desk.set(Id::Stretch, "50");
    let saw =
        |hz: f64| [1.0, 2.0, 3.0f64].map(|n| [hz * n.powf(1.5), std::f64::consts::FRAC_2_PI / n]);
    assert_lines(&desk, &saw(261.626));
    desk.engine.handle(Played::NoteOn(Note::key(81), 1.0));
    desk.play(1);
    assert_lines(&desk, &saw(880.0));

    desk.set_all(&[(Id::Waveform, "sine"), (Id::Sine2Ratio, "1/4"), (Id::Fm, "0.3")]);
    let [j0, j1, j2] = [0.977_626, 0.148_319, 0.011_166];
    assert_lines(&desk, &[[440.0, j2], [660.0, j1], [880.0, j0], [1100.0, j1], [1320.0, j2]]);
}

#[test]
fn a_modulated_knob_has_its_range_and_the_value_that_is_heard() {
    use Id::*;
    let mut desk = Desk::new();
    desk.set_all(&[
        (Route1Source, "key"),
        (Route1Target, "ring"),
        (Route1Amount, "30"),
        (Ring, "20"),
    ]);
    desk.set_all(&[(Route2Source, "env 2"), (Route2Target, "ring"), (Route2Amount, "40")]);
    desk.set_all(&[(Env2Sustain, "50"), (Env2Decay, "0"), (Sine2Ratio, "1/4")]);
    assert!(desk.description("Ring").ends_with("modulated from 0 % to 90 %"));
    assert_eq!(
        (desk.modulation().swing(Ring).unwrap().present, desk.modulation().swing(Fm)),
        (None, None)
    );

    desk.engine.handle(Played::NoteOn(Note::key(69), 1.0));
    let played = &desk.play(25)[2400..];
    let ring = 0.2 + 0.3 * 9.0 / 60.0 + 0.4 * 0.5;
    assert!((level(played, 550.0) / level(played, 440.0) - ring / 2.0 / (1.0 - ring)).abs() < 1e-4);
    assert!(
        (f64::from(desk.modulation().swing(Ring).unwrap().present.unwrap()) - ring).abs() < 1e-6
    );
}
