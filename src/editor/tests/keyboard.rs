use super::*;

impl Desk {
    fn focused(&self) -> String {
        self.window.get_by(|node| node.is_focused()).accesskit_node().label().unwrap_or_default()
    }

    fn focus(&mut self, name: &str) {
        self.ask(name, Action::Focus, None);
    }
}

#[test]
fn tab_reaches_every_parameter_and_every_button_in_the_signals_order() {
    let (mut desk, mut reached) = (Desk::new(), Vec::<String>::new());
    for page in [
        "Modulation",
        "Osc 2",
        "LFO 2",
        "Routes 9 to 16",
        "Resynth",
        "Noise",
        "LFO 3",
        "Routes 17 to 24",
        "Effects",
        "Setup",
    ] {
        desk.focus(page);
        desk.press(&[Key::Enter]);
        let start = reached.len();
        while reached.len() == start || reached[reached.len() - 1] != page {
            desk.window.key_press(Key::Tab);
            desk.window.run_steps(2);
            reached.push(desk.focused());
            assert!(reached.len() < start + 300);
        }
        for button in desk.window.query_all_by_role(Role::Button) {
            assert!(reached.contains(&button.accesskit_node().label().unwrap()));
        }
    }
    let place = |name: &str| reached.iter().position(|it| it == name).expect(name);
    Id::ALL.iter().for_each(|id| _ = place(id.name));
    assert!(["Waveform", "FM", "Cutoff"].map(place).is_sorted());
}

#[test]
fn a_knob_is_stepped_typed_in_reset_and_routed() {
    let mut desk = Desk::new();
    desk.focus("Level");
    desk.press(&[Key::ArrowDown, Key::PageDown, Key::Enter]);
    desk.window.event(Event::Text("-40".into()));
    desk.press(&[Key::Escape]);
    assert_eq!((desk.shown(Id::Level), desk.focused()), ("-25 dB".into(), "Level".into()));
    desk.press(&[Key::Delete]);
    assert_eq!(desk.shown(Id::Level), "-12 dB");

    desk.focus("FM");
    desk.window.key_press_modifiers(Modifiers::SHIFT, Key::F10);
    desk.settle();
    desk.press(&[Key::ArrowDown; 4]);
    desk.press(&[Key::Enter]);
    assert_eq!([desk.shown(Id::Route1Source), desk.shown(Id::Fm)], ["Env 2", "0"]);
    assert_eq!(desk.focused(), "Route 1 Amount");
}

#[test]
fn a_list_opens_with_enter_and_gives_the_focus_back() {
    let mut desk = Desk::new();
    desk.focus("Filter");
    desk.press(&[Key::Enter, Key::ArrowDown, Key::ArrowDown, Key::ArrowDown, Key::Enter]);
    assert_eq!([desk.shown(Id::Filter), desk.focused()], ["Low 24", "Filter"]);
    desk.focus("Preset");
    desk.press(&[Key::Enter]);
    assert!(desk.app().session.dialog.is_some());
    desk.press(&[Key::Escape]);
    assert_eq!(desk.focused(), "Preset");
}

#[test]
fn harmonics_are_drawn_and_keys_are_played() {
    let mut desk = Desk::new();
    desk.focus("Drawn harmonics");
    desk.press(&[Key::ArrowRight, Key::ArrowRight, Key::ArrowUp, Key::ArrowUp]);
    assert_eq!(desk.app().session.assets.customs[0].heard_harmonics(), [1.0, 0.0, 0.1]);
    desk.focus("Keyboard");
    desk.press(&[Key::ArrowUp, Key::ArrowLeft, Key::ArrowLeft, Key::ArrowLeft]);
    desk.window.key_down(Key::Enter);
    let played = &desk.play(25)[7200..];
    assert!((level(played, 1320.0) / level(played, 440.0) - 0.1).abs() < 1e-5);
    desk.window.key_up(Key::Enter);
    assert!(desk.play(10)[3840..].iter().all(|&sample| sample == 0.0));
}

#[test]
fn a_screen_reader_reads_steps_and_sets_every_parameter() {
    let mut desk = Desk::new();
    for id in knobs_and_lists() {
        desk.reveal(id);
        let node = desk.window.get_by_label(id.name).accesskit_node();
        assert_eq!(
            (node.value(), node.numeric_value()),
            (Some(id.show(id.default)), Some(id.default))
        );
        assert!(node.numeric_value_step().unwrap() > 0.0, "{id:?}");
        let [least, most] =
            [node.min_numeric_value(), node.max_numeric_value()].map(Option::unwrap);
        let (end, back) =
            if id.default == most { (least, Action::Increment) } else { (most, Action::Decrement) };
        desk.ask(id.name, Action::SetValue, Some(ActionData::NumericValue(end)));
        assert_eq!(desk.params.values()[id], end, "{id:?}");
        desk.ask(id.name, back, None);
        assert_ne!(desk.params.values()[id], end, "{id:?}");
        assert_eq!(desk.gestures(), [id, id]);
    }
}
