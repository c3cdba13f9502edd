//! One frame of the window, from top to bottom.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use egui::{Align2, Context, Event, Key, Ui};

use super::displays::meter::Meter;
use super::displays::modulation::Modulation;
use super::displays::partials::Partials;
use super::displays::previews::{self, Previews};
use super::displays::scope::Scope;
use super::displays::spectrum::{self, Spectrum};
use super::host::gestures::{Gestures, TellHost};
use super::host::history::History;
use super::host::link::{Link, Probe};
use super::host::session::Session;
use super::host::worker::Worker;
use super::host::{drops, presets};
use super::layout::{self, Section};
use super::panels::controls::{self, Controls};
use super::panels::custom::Custom;
use super::panels::envelope::Envelope;
use super::panels::keys::Keys;
use super::panels::recording::RecordingPanel;
use super::panels::voice_lfo::{self, LfoPicture};
use super::panels::{filter, frame, routes, tuning};
use super::view::TabRow;
use super::widgets::canvas::Canvas;
use super::widgets::steps;
use super::widgets::theme::{self, *};
use crate::engine::RouteSource;
use crate::engine::internal::Osc;
use crate::patch::library::Library;
use crate::patch::{Id, LiveParams};

/// In seconds. If its first click closes a dialog, the second must not reach what lay under it.
const DOUBLE_CLICK: f64 = 0.35;

pub struct App {
    pub session: Session,
    pub scope: Scope,
    pub spectrum: Spectrum,
    pub partials: Partials,
    link: Arc<Link>,
    probes: Vec<Probe>,
    previews: Previews,
    controls: Controls,
    customs: [Custom; 2],
    recording: RecordingPanel,
    lfo_pictures: [LfoPicture; 2],
    meter: Meter,
    keys: Keys,
    /// The scale that egui's own style was made for.
    styled: f32,
    /// Of the parameters, as last drawn.
    revision: u32,
    master: Option<String>,
    /// What had the focus when the open dialog was asked for.
    opener: Option<egui::Id>,
    /// When a dialog was last shown.
    covered: f64,
}

impl App {
    /// The editor, and its worker's thread, which ends soon after it.
    pub fn open(
        params: Arc<LiveParams>,
        link: Arc<Link>,
        tell_host: TellHost,
        history: Arc<Mutex<History>>,
    ) -> std::io::Result<(Self, JoinHandle<()>)> {
        let (worker, thread) = Worker::start(params.clone(), link.clone())?;
        let gestures = Gestures::new(params.clone(), tell_host, history);
        Ok((Self::new(Session::new(params, gestures, worker, Library::default()), link), thread))
    }

    /// Readies egui, before the first frame.
    pub fn install(context: &Context) {
        theme::install(context);
    }

    pub fn new(mut session: Session, link: Arc<Link>) -> Self {
        presets::list(&mut session);
        // What the last window left unread is stale.
        link.take_probes(&mut Vec::new());
        link.peaks.iter().for_each(|peak| peak.store(0.0, Relaxed));
        link.windows.fetch_add(1, Relaxed);
        let mut previews = Previews::new();
        Self {
            session,
            scope: Scope::default(),
            spectrum: Spectrum::default(),
            partials: Partials::default(),
            link,
            probes: Vec::new(),
            controls: Controls::new(previews.waveforms()),
            previews,
            customs: Osc::BOTH.map(Custom::new),
            recording: RecordingPanel::default(),
            lfo_pictures: Default::default(),
            meter: Meter::default(),
            keys: Keys::default(),
            styled: 0.0,
            revision: 0,
            master: None,
            opener: None,
            covered: f64::NEG_INFINITY,
        }
    }

    /// Whether anything but its own input has changed what it shows.
    pub fn has_news(&mut self) -> bool {
        self.link.news.swap(false, Relaxed)
            || self.revision != self.session.params.revision()
            || self.master != self.master()
    }

    /// The name of the scale that a tuning master has put in place of the sound's own.
    fn master(&self) -> Option<String> {
        self.link.master.filter(|_| self.session.params.follows_master())?()
    }

    /// In logical pixels, for the song.
    pub fn remember_size(&self, size: [u32; 2]) {
        self.session.params.store.lock().window = Some(size);
    }

    /// Loads files that have been dropped on the window.
    pub fn take_dropped(&mut self, paths: &[PathBuf]) {
        drops::load(&mut self.session, paths);
    }

    /// Whether it has a use for a key or its text. The rest are the host's, for its transport and
    /// for playing notes.
    pub fn uses(&self, context: &Context, event: &Event) -> bool {
        let focused = context.memory(|memory| memory.focused().is_some());
        let modal = self.session.dialog.is_some() || egui::Popup::is_any_open(context);
        match *event {
            _ if context.text_edit_focused() => true,
            Event::Text(_) => self.controls.have_focus(context) && controls::starts_a_number(event),
            Event::Key { key, modifiers, .. } if frame::shortcut(key, modifiers).is_some() => true,
            Event::Key { modifiers, .. } if modifiers.command || modifiers.alt => false,
            Event::Key { key: Key::Tab, .. } => true,
            Event::Key { key: Key::Escape, .. } => focused || modal,
            Event::Key { key: Key::F10, modifiers, .. } => focused && modifiers.shift,
            Event::Key { key: Key::Delete | Key::Backspace, .. } => {
                self.controls.have_focus(context) || voice_lfo::has_focus(context)
            }
            Event::Key { key, .. } => {
                (focused || modal) && (key == Key::Enter || steps::towards(key).is_some())
            }
            _ => false,
        }
    }

    /// Draws a frame, or an apology in its place.
    pub fn frame(&mut self, ui: &mut Ui) {
        if catch_unwind(AssertUnwindSafe(|| self.show(ui))).is_err() {
            theme::apologise(ui);
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        (self.revision, self.master) = (self.session.params.revision(), self.master());
        self.session.refresh();
        self.listen();
        let canvas = &mut Canvas::new(ui);
        if std::mem::replace(&mut self.styled, canvas.scale()) != canvas.scale() {
            canvas.context().set_global_style(theme::style(canvas.scale()));
        }

        let Self { session, link, .. } = self;
        let modulation = &Modulation::new(
            &session.values,
            &session.assets.wiring,
            &session.params,
            link.reading(),
        );
        canvas.text(layout::WORDMARK, Align2::LEFT_CENTER, "Sinewright", LARGE, TEXT);
        frame::show_presets(canvas, session);
        frame::show_history(canvas, session);
        self.meter.show(canvas, layout::METER, link);
        if link.has_fault() {
            frame::show_fault(canvas);
        } else {
            self.show_displays(canvas, modulation);
        }
        // A tab that is chosen inside a section takes effect from the next frame.
        let view = self.session.view;
        for section in Section::ALL {
            match section {
                Section::Oscillator(Osc::One) => {
                    frame::show_tabs(canvas, TabRow::Sources, &mut self.session)
                }
                Section::Env1 => frame::show_tabs(canvas, TabRow::Pages, &mut self.session),
                _ => {}
            }
            if view.shows(section) {
                self.show_section(canvas, section, modulation);
            }
        }
        self.controls.end_frame(&mut self.session);

        let help = "Stop every note, and reset pedals and bends";
        if canvas.button(layout::PANIC, "Panic", "Panic", help) {
            self.link.panic.store(true, Relaxed);
        }
        self.keys.show(canvas, layout::KEYS, &self.link);
        frame::show_message(canvas, &mut self.session);
        frame::show_grip(canvas);
        self.show_dialog(canvas);
        self.session.gestures.expire(canvas.context());
        if self.session.is_behind() {
            canvas.context().request_repaint();
        }
    }

    fn show_displays(&mut self, canvas: &mut Canvas, modulation: &Modulation) {
        let plot = spectrum::plot_of(layout::SPECTRUM);
        let sample_rate = Some(self.link.sample_rate.load(Relaxed)).filter(|&rate| rate > 0.0);
        self.scope.draw(canvas, layout::SCOPE);
        self.spectrum.draw(canvas, layout::SPECTRUM);
        self.partials.follow(modulation, &self.session.waves[Osc::One], &mut self.previews);
        self.partials.draw(canvas, plot);
        let sample_rate = sample_rate.unwrap_or(previews::SAMPLE_RATE);
        filter::show(canvas, plot, &mut self.session, modulation, sample_rate);
    }

    fn show_section(&mut self, canvas: &mut Canvas, section: Section, modulation: &Modulation) {
        let Self { session, previews, .. } = self;
        let (title, panel) = section.title_and_rect();
        canvas.fill(panel, 6.0, PANEL);
        match section {
            Section::Lfo | Section::VoiceLfo(_) => frame::show_tabs(canvas, TabRow::Lfos, session),
            Section::Routes(_) => frame::show_tabs(canvas, TabRow::Routes, session),
            Section::Macros => {}
            _ => canvas.text(
                layout::title_of(panel),
                Align2::LEFT_CENTER,
                &title.to_uppercase(),
                HEADING,
                MUTED,
            ),
        }
        let routing = session.routing;
        let envelope = |ids: [Id; 4], source: RouteSource| Envelope {
            ids,
            is_heard: source == RouteSource::Env1 || routing.listens_to(source),
            level: modulation
                .reading
                .map(|reading| reading.envelopes[usize::from(source == RouteSource::Env2)]),
        };
        canvas.group(title, |canvas| {
            use Id::*;
            match section {
                Section::Custom(osc) => self.customs[osc].show(canvas, panel, session, previews),
                Section::Recording => self.recording.show(
                    canvas,
                    panel,
                    session,
                    modulation.reading.and_then(|it| it.recording),
                ),
                Section::Env1 => envelope([Attack, Decay, Sustain, Release], RouteSource::Env1)
                    .show(canvas, panel, session, previews),
                Section::Env2 => {
                    envelope([Env2Attack, Env2Decay, Env2Sustain, Env2Release], RouteSource::Env2)
                        .show(canvas, panel, session, previews)
                }
                Section::VoiceLfo(index) => {
                    let level: Option<f32> =
                        modulation.reading.map(|reading| reading.voice_lfos[index]);
                    self.lfo_pictures[index].show(canvas, index, session, level)
                }
                Section::Routes(page) => {
                    for (slot, amount) in (page * layout::ROUTE_ROWS..).zip(section.controls()) {
                        routes::show(canvas, slot, session);
                        self.controls.show(canvas, [amount], session, modulation);
                    }
                    return;
                }
                Section::Tuning => tuning::show(canvas, panel, session, self.master.as_deref()),
                _ => {}
            }
            self.controls.show(canvas, section.controls(), session, modulation);
        });
    }

    /// When it has closed, the focus goes back to where it was.
    fn show_dialog(&mut self, canvas: &Canvas) {
        let now = canvas.ui.input(|input| input.time);
        let Some(mut dialog) = self.session.dialog.take() else {
            if now < self.covered + DOUBLE_CLICK {
                canvas.shield();
            }
            let opener = self.opener.take().filter(|&id| id != egui::Id::NULL);
            return canvas
                .context()
                .memory_mut(|memory| opener.into_iter().for_each(|id| memory.request_focus(id)));
        };
        let focused = canvas.context().memory(|memory| memory.focused());
        self.opener.get_or_insert(focused.unwrap_or(egui::Id::NULL));
        self.covered = now;
        let closed = dialog.show(canvas, &mut self.session);
        self.session.dialog = (!closed).then_some(dialog);
    }

    fn listen(&mut self) {
        self.link.take_probes(&mut self.probes);
        let sample_rate = self.link.sample_rate.load(Relaxed);
        if !self.probes.is_empty() && sample_rate > 0.0 {
            self.scope.take(&self.probes, self.link.rate.load(Relaxed), sample_rate);
            self.spectrum.take(&self.probes, sample_rate);
        }
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.link.release_key();
        self.link.windows.fetch_sub(1, Relaxed);
        self.session.gestures.end();
    }
}
