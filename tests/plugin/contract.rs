//! What users' songs depend on, and so can never change.

use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::voice_info::PluginVoiceInfo;

use crate::host::*;

const SYNC: &str = "Off|8 bars|4 bars|2 bars|1 bar|1/2D|1/2|1/4D|1/2T|1/4|1/8D|1/4T|1/8|1/16D|1/8T|1/16|1/32D|1/16T|1/32|1/32T";

/// Those that are released. Name, id, default, and what is shown at equal steps of the whole range.
const PARAMETERS: [(&str, &str, &str, &str); 50] = [
    ("Frequency", "frequency", "440 Hz", "0.01 Hz|14.142 Hz|20 kHz"),
    ("Level", "level", "-12 dB", "-inf dB|-48.5 dB|0 dB"),
    ("Waveform", "waveform", "Sine", "Sine|Triangle|Saw|Square|Custom|White Noise|Pink Noise"),
    ("Algorithm", "algorithm", "Auto", "Auto|Goertzel|Wavetable|Direct"),
    ("Interpolation", "interpolation", "Cubic", "None|Linear|Cubic"),
    ("Mode", "mode", "Poly", "Poly|Mono|Legato|Drone"),
    ("Harmonics", "harmonics", "2048", "1|45.3|2048"),
    ("Width", "width", "50 %", "1 %|50 %|99 %"),
    ("Position", "position", "0 %", "0 %|50 %|100 %"),
    ("Phase", "phase", "0°", "0°|180°|360°"),
    ("Attack", "attack", "5 ms", "0 ms|625 ms|10 s"),
    ("Decay", "decay", "200 ms", "0 ms|625 ms|10 s"),
    ("Sustain", "sustain", "100 %", "0 %|50 %|100 %"),
    ("Release", "release", "50 ms", "0 ms|1.25 s|20 s"),
    ("Velocity", "velocity", "100 %", "0 %|50 %|100 %"),
    ("Env Harmonics", "env-harmonics", "0 %", "0 %|50 %|100 %"),
    ("Voices", "voices", "64", "1|86|171|256"),
    ("Glide", "glide", "0 ms", "0 ms|313 ms|5 s"),
    ("Bend Range", "bend-range", "2 st", "0 st|24 st|48 st"),
    ("MPE", "mpe", "Off", "Off|On"),
    ("Unison", "unison", "1", "1|6|11|16"),
    ("Detune", "detune", "15 ct", "0 ct|50 ct|100 ct"),
    ("Spread", "spread", "100 %", "0 %|50 %|100 %"),
    ("Pan", "pan", "Centre", "L 100|Centre|R 100"),
    ("Run", "run", "Always", "Always|With Transport"),
    ("Sync", "sync", "Off", SYNC),
    ("Polarity", "polarity", "Bipolar", "Bipolar|Unipolar"),
    ("CC Out", "cc-out", "Off", "Off|59|119"),
    ("LFO Shape", "lfo-shape", "Sine", "Sine|Triangle|Saw|Square|Random"),
    ("LFO Rate", "lfo-rate", "5 Hz", "0.01 Hz|1 Hz|100 Hz"),
    ("LFO Sync", "lfo-sync", "Off", SYNC),
    ("Vibrato", "vibrato", "0 st", "0 st|1.5 st|24 st"),
    ("Tremolo", "tremolo", "0 %", "0 %|50 %|100 %"),
    ("LFO Morph", "lfo-morph", "0 %", "0 %|50 %|100 %"),
    ("Stretch", "stretch", "0 %", "-50 %|0.11 %|100 %"),
    ("Damping", "damping", "0 dB/s", "0 dB/s|25 dB/s|200 dB/s"),
    ("Sine 2 Ratio", "sine2-ratio", "1", "0|16|32"),
    ("Sine 2 Offset", "sine2-offset", "0 Hz", "-20 kHz|-2.5 kHz|0 Hz|2.5 kHz|20 kHz"),
    ("Sine 2 Mix", "sine2-mix", "0 %", "0 %|50 %|100 %"),
    ("FM", "fm", "0", "0|8|16"),
    ("Ring", "ring", "0 %", "0 %|50 %|100 %"),
    ("Filter", "filter", "Off", "Off|Low 12|Low 24|Band|High 12|High 24|Notch"),
    ("Cutoff", "cutoff", "2 kHz", "20 Hz|632.46 Hz|20 kHz"),
    ("Resonance", "resonance", "0 %", "0 %|50 %|100 %"),
    ("Key Track", "key-track", "0 %", "0 %|50 %|100 %"),
    ("Env 2 Attack", "env2-attack", "0 ms", "0 ms|625 ms|10 s"),
    ("Env 2 Decay", "env2-decay", "300 ms", "0 ms|625 ms|10 s"),
    ("Env 2 Sustain", "env2-sustain", "0 %", "0 %|50 %|100 %"),
    ("Env 2 Release", "env2-release", "300 ms", "0 ms|1.25 s|20 s"),
    ("Env 2 Velocity", "env2-velocity", "0 %", "0 %|50 %|100 %"),
];

/// Then these, six times over.
const ROUTE: [(&str, &str, &str); 3] = [
    (
        "Source",
        "Off",
        "Off|Env 1|Env 2|LFO|Velocity|Key|Pressure|Brightness|Wheel|Breath|Expression|Random",
    ),
    (
        "Target",
        "Pitch",
        "Pitch|Level|Pan|Harmonics|Width|Position|Stretch|Damping|Sine 2 Mix|FM|Ring|Cutoff|Resonance|Vibrato|Attack|Decay",
    ),
    ("Amount", "0 %", "-100 %|-12.5 %|0 %|12.5 %|100 %"),
];

const LAST: [(&str, &str, &str, &str); 7] = [
    ("Channel Mix", "channel-mix", "Off", "Off|On"),
    ("MTS-ESP", "mts-esp", "On", "Off|On"),
    ("Transpose", "transpose", "0 st", "-48 st|0 st|48 st"),
    ("Tune", "tune", "0 ct", "-100 ct|0 ct|100 ct"),
    ("Restrike", "restrike", "Join", "Join|Overlap"),
    ("Wheel Vibrato", "wheel-vibrato", "0.5 st", "0 st|1 st|2 st"),
    ("Brightness Depth", "brightness-depth", "100 %", "0 %|50 %|100 %"),
];

const SHARE: &str = "0 %|50 %|100 %";
const WHOLE_VOICE: [(&str, &str, &str, &str); 18] = [
    ("Osc 1 Level", "osc1-level", "100 %", SHARE),
    ("Random Phase", "random-phase", "0 %", SHARE),
    ("Spread Mode", "spread-mode", "Fan", "Fan|Sides"),
    ("Osc 2 Level", "osc2-level", "0 %", SHARE),
    ("Osc 2 Waveform", "osc2-waveform", "Saw", PARAMETERS[2].3),
    ("Osc 2 Transpose", "osc2-transpose", "0 st", "-48 st|0 st|48 st"),
    ("Osc 2 Fine", "osc2-fine", "0 ct", "-100 ct|0 ct|100 ct"),
    ("Osc 2 Harmonics", "osc2-harmonics", "2048", "1|45.3|2048"),
    ("Osc 2 Width", "osc2-width", "50 %", "1 %|50 %|99 %"),
    ("Osc 2 Position", "osc2-position", "0 %", SHARE),
    ("Osc 2 Phase", "osc2-phase", "0°", "0°|180°|360°"),
    ("Osc 2 Unison", "osc2-unison", "1", "1|6|11|16"),
    ("Osc 2 Detune", "osc2-detune", "15 ct", "0 ct|50 ct|100 ct"),
    ("Osc 2 Spread", "osc2-spread", "100 %", SHARE),
    ("Osc 2 Hard Sync", "osc2-hard-sync", "0 st", "0 st|24 st|48 st"),
    ("Noise Level", "noise-level", "0 %", SHARE),
    ("Noise Colour", "noise-colour", "White", "White|Pink|Brown"),
    ("Filter Drive", "filter-drive", "0 dB", "0 dB|18 dB|36 dB"),
];

/// Then these, for LFO 2 and for LFO 3, and then the macros and the amounts of routes 7 to 24.
const VOICE_LFO: [(&str, &str, &str); 6] = [
    ("Shape", "Sine", "Sine|Triangle|Saw Up|Saw Down|Square|Steps|Drift|Drawn"),
    ("Rate", "1 Hz", "0.01 Hz|1 Hz|100 Hz"),
    ("Sync", "Off", SYNC),
    ("Mode", "Note", "Note|Free|Once"),
    ("Phase", "0°", "0°|180°|360°"),
    ("Fade", "0 ms", "0 ms|625 ms|10 s"),
];

const EQ: &str = "-18 dB|0 dB|18 dB";

/// And then these.
const EFFECTS_AND_RESYNTH: [(&str, &str, &str, &str); 34] = [
    ("Drive", "drive", "0 dB", "0 dB|18 dB|36 dB"),
    ("Drive Shape", "drive-shape", "Soft", "Soft|Fold"),
    ("Drive Mix", "drive-mix", "100 %", SHARE),
    ("EQ Low", "eq-low", "0 dB", EQ),
    ("EQ Mid", "eq-mid", "0 dB", EQ),
    ("EQ High", "eq-high", "0 dB", EQ),
    ("EQ Mid Frequency", "eq-mid-frequency", "1 kHz", "100 Hz|1 kHz|10 kHz"),
    ("Chorus Mix", "chorus-mix", "0 %", SHARE),
    ("Chorus Rate", "chorus-rate", "0.5 Hz", "0.05 Hz|0.70711 Hz|10 Hz"),
    ("Chorus Depth", "chorus-depth", "50 %", SHARE),
    ("Delay Mix", "delay-mix", "0 %", SHARE),
    ("Delay Time", "delay-time", "375 ms", "1 ms|63.3 ms|4 s"),
    ("Delay Sync", "delay-sync", "Off", SYNC),
    ("Delay Feedback", "delay-feedback", "35 %", "0 %|49.5 %|99 %"),
    ("Delay Tone", "delay-tone", "8 kHz", "500 Hz|3.1623 kHz|20 kHz"),
    ("Delay Ping Pong", "delay-ping-pong", "Off", "Off|On"),
    ("Reverb Mix", "reverb-mix", "0 %", SHARE),
    ("Reverb Decay", "reverb-decay", "2 s", "200 ms|2.45 s|30 s"),
    ("Reverb Size", "reverb-size", "50 %", SHARE),
    ("Reverb Damping", "reverb-damping", "50 %", SHARE),
    ("Reverb Pre-delay", "reverb-predelay", "10 ms", "0 ms|125 ms|250 ms"),
    ("Reverb Low Cut", "reverb-low-cut", "80 Hz", "20 Hz|141.42 Hz|1 kHz"),
    ("Limiter", "limiter", "Off", "Off|On"),
    ("Resynth Level", "resynth-level", "100 %", SHARE),
    ("Resynth Transpose", "resynth-transpose", "0 st", "-48 st|0 st|48 st"),
    ("Resynth Speed", "resynth-speed", "100 %", "0 %|200 %|400 %"),
    ("Resynth Start", "resynth-start", "0 %", SHARE),
    ("Resynth Loop", "resynth-loop", "Off", "Off|On"),
    ("Resynth Loop Start", "resynth-loop-start", "25 %", SHARE),
    ("Resynth Loop End", "resynth-loop-end", "75 %", SHARE),
    ("Resynth Formants", "resynth-formants", "0 %", SHARE),
    ("Resynth Formant Shift", "resynth-formant-shift", "0 st", "-24 st|0 st|24 st"),
    ("Resynth Partials", "resynth-partials", "128", "1|11.3|128"),
    ("Resynth Noise", "resynth-noise", "100 %", "0 %|100 %|200 %"),
];

#[test]
fn parameters_keep_their_order_ids_defaults_and_ranges() {
    let mut host = Host::new(&[]);
    let found = host.parameters();
    let owned = |(name, id, default, steps): (&str, &str, _, _)| {
        (name.to_owned(), id.to_owned(), default, steps)
    };
    let numbered = |kind: &str, n: usize, (part, default, steps): (&str, _, _)| {
        let id = format!("{kind}{n}-{part}").to_lowercase();
        (
            format!("{kind} {n} {part}").trim().to_owned(),
            id.trim_matches('-').to_owned(),
            default,
            steps,
        )
    };
    let mut released: Vec<_> = PARAMETERS.map(owned).into();
    released.extend((1..=6).flat_map(|n| ROUTE.map(|part| numbered("Route", n, part))));
    released.extend(LAST.into_iter().chain(WHOLE_VOICE).map(owned));
    released.extend((2..=3).flat_map(|n| VOICE_LFO.map(|part| numbered("LFO", n, part))));
    released.extend((1..=4).map(|n| numbered("Macro", n, ("", "0 %", SHARE))));
    released.extend((7..=24).map(|n| numbered("Route", n, ROUTE[2])));
    released.extend(EFFECTS_AND_RESYNTH.map(owned));
    assert!(found.len() >= released.len());
    for ((name, number, most), (expected, id, default, steps)) in found.into_iter().zip(released) {
        assert_eq!(name, expected);
        let hash =
            id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
        assert_eq!(number.get(), hash & 0x7fff_ffff, "{name}");
        assert_eq!(host.shown(&name), default);
        let last = steps.matches('|').count() as f64;
        let shown: Vec<String> =
            (0..=last as u32).map(|step| host.text(&name, most * f64::from(step) / last)).collect();
        assert_eq!(shown.join("|"), steps);
    }
}

#[test]
fn every_parameter_is_heard() {
    // Each with what else it takes to hear it.
    type Patch = &'static [(&'static str, &'static str)];
    const ENV_2: Patch = &[("Route 1 Source", "env 2"), ("Route 1 Amount", "10")];
    const OSC_2: (&str, &str) = ("Osc 2 Level", "100");
    // The sound has these wired to Osc 1 Level, as routes 7 to 24 in turn.
    const SOURCES: [&str; 6] = ["lfo2", "lfo3", "macro1", "macro2", "macro3", "macro4"];
    const LFO_2: Patch = &[("Route 7 Amount", "100"), ("LFO 2 Rate", "30")];
    const LFO_3: Patch = &[("Route 8 Amount", "100"), ("LFO 3 Rate", "30")];
    // A sound with this set has recordings.
    const FLUTE: (&str, &str) = ("Resynth Start", "85");
    const DELAY: Patch = &[("Delay Mix", "50"), ("Delay Time", "10 ms")];
    const REVERB: Patch = &[("Reverb Mix", "100"), ("Waveform", "saw")];
    let cases: &[(&str, &str, Patch)] = &[
        ("Frequency", "1k", &[]),
        ("Level", "-6", &[]),
        ("Waveform", "saw", &[]),
        ("Algorithm", "direct", &[("Waveform", "saw")]),
        ("Interpolation", "none", &[("Algorithm", "wavetable")]),
        ("Mode", "legato", &[]),
        ("Harmonics", "3", &[("Waveform", "saw")]),
        ("Width", "20", &[("Waveform", "square")]),
        ("Phase", "90", &[]),
        ("Attack", "1", &[]),
        ("Decay", "1", &[("Sustain", "0")]),
        ("Sustain", "50", &[]),
        ("Release", "1", &[]),
        ("Velocity", "0", &[]),
        ("Env Harmonics", "100", &[("Waveform", "saw")]),
        ("Voices", "1", &[]),
        ("Glide", "1", &[]),
        ("Bend Range", "12", &[]),
        ("MPE", "on", &[]),
        ("Unison", "2", &[]),
        ("Detune", "50", &[("Unison", "2")]),
        ("Spread", "0", &[("Unison", "2")]),
        ("Pan", "right", &[]),
        ("Run", "with transport", &[("Mode", "drone")]),
        ("Sync", "1/4", &[("Mode", "drone")]),
        ("Polarity", "unipolar", &[("Mode", "drone")]),
        ("LFO Shape", "saw", &[("Tremolo", "100")]),
        ("LFO Rate", "9", &[("Tremolo", "100")]),
        ("LFO Sync", "1/8", &[("Vibrato", "1")]),
        ("Tremolo", "50", &[]),
        ("LFO Morph", "50", &[("Waveform", "square")]),
        ("Stretch", "5", &[("Waveform", "saw")]),
        ("Damping", "5", &[("Waveform", "saw")]),
        ("Sine 2 Ratio", "3/2", &[("FM", "1")]),
        ("Sine 2 Offset", "-3", &[("Ring", "50")]),
        ("Sine 2 Mix", "50", &[("Sine 2 Ratio", "2")]),
        ("FM", "1", &[]),
        ("Ring", "50", &[]),
        ("Filter", "high 12", &[]),
        ("Cutoff", "200", &[("Filter", "low 24")]),
        ("Resonance", "50", &[("Filter", "band")]),
        ("Key Track", "50", &[("Filter", "band")]),
        ("Env 2 Attack", "1", ENV_2),
        ("Env 2 Decay", "1", ENV_2),
        ("Env 2 Sustain", "50", ENV_2),
        ("Env 2 Release", "1", ENV_2),
        ("Env 2 Velocity", "100", ENV_2),
        ("Channel Mix", "on", &[]),
        ("Transpose", "-12", &[]),
        ("Tune", "10", &[]),
        ("Restrike", "overlap", &[]),
        ("Wheel Vibrato", "2", &[]),
        ("Brightness Depth", "0", &[("Waveform", "saw"), ("MPE", "on")]),
        ("Osc 1 Level", "50", &[]),
        ("Random Phase", "100", &[]),
        ("Spread Mode", "sides", &[("Unison", "4")]),
        ("Osc 2 Level", "50", &[]),
        ("Osc 2 Waveform", "square", &[OSC_2]),
        ("Osc 2 Transpose", "7", &[OSC_2]),
        ("Osc 2 Fine", "7", &[OSC_2]),
        ("Osc 2 Harmonics", "3", &[OSC_2]),
        ("Osc 2 Width", "20", &[OSC_2, ("Osc 2 Waveform", "square")]),
        ("Osc 2 Position", "50", &[OSC_2, ("Osc 2 Waveform", "custom")]),
        ("Osc 2 Phase", "90", &[OSC_2]),
        ("Osc 2 Unison", "2", &[OSC_2]),
        ("Osc 2 Detune", "50", &[OSC_2, ("Osc 2 Unison", "2")]),
        ("Osc 2 Spread", "0", &[OSC_2, ("Osc 2 Unison", "2")]),
        ("Osc 2 Hard Sync", "7", &[OSC_2]),
        ("Noise Level", "50", &[]),
        ("Noise Colour", "brown", &[("Noise Level", "50")]),
        ("Filter Drive", "20", &[("Filter", "low 12")]),
        ("LFO 2 Shape", "drawn", LFO_2),
        ("LFO 2 Rate", "9", LFO_2),
        ("LFO 2 Sync", "1/8", LFO_2),
        ("LFO 2 Mode", "once", LFO_2),
        ("LFO 2 Phase", "90", LFO_2),
        ("LFO 2 Fade", "1", LFO_2),
        ("LFO 3 Shape", "drawn", LFO_3),
        ("LFO 3 Rate", "9", LFO_3),
        ("LFO 3 Sync", "1/8", LFO_3),
        ("LFO 3 Mode", "once", LFO_3),
        ("LFO 3 Phase", "90", LFO_3),
        ("LFO 3 Fade", "1", LFO_3),
        ("Macro 1", "50", &[("Route 9 Amount", "-100")]),
        ("Macro 2", "50", &[("Route 10 Amount", "-100")]),
        ("Macro 3", "50", &[("Route 11 Amount", "-100")]),
        ("Macro 4", "50", &[("Route 12 Amount", "-100")]),
        ("Drive", "12", &[]),
        ("Drive Shape", "fold", &[("Drive", "20")]),
        ("Drive Mix", "50", &[("Drive", "20")]),
        ("EQ Low", "6", &[]),
        ("EQ Mid", "6", &[]),
        ("EQ High", "6", &[("Waveform", "saw")]),
        ("EQ Mid Frequency", "300", &[("EQ Mid", "6")]),
        ("Chorus Mix", "50", &[]),
        ("Chorus Rate", "5", &[("Chorus Mix", "50")]),
        ("Chorus Depth", "100", &[("Chorus Mix", "50")]),
        ("Delay Mix", "50", &[]),
        ("Delay Time", "20 ms", DELAY),
        ("Delay Sync", "1/32", DELAY),
        ("Delay Feedback", "80", DELAY),
        ("Delay Tone", "500", DELAY),
        ("Delay Ping Pong", "on", DELAY),
        ("Reverb Mix", "50", &[]),
        ("Reverb Decay", "0.3", REVERB),
        ("Reverb Size", "0", REVERB),
        ("Reverb Damping", "100", REVERB),
        ("Reverb Pre-delay", "50 ms", REVERB),
        ("Reverb Low Cut", "1k", REVERB),
        ("Limiter", "on", &[("Level", "0")]),
        ("Resynth Level", "50", &[FLUTE]),
        ("Resynth Transpose", "7", &[FLUTE]),
        ("Resynth Speed", "0", &[FLUTE]),
        ("Resynth Start", "50", &[FLUTE]),
        ("Resynth Loop", "on", &[FLUTE]),
        (
            "Resynth Loop Start",
            "50",
            &[FLUTE, ("Resynth Loop", "on"), ("Resynth Loop Start", "70")],
        ),
        ("Resynth Loop End", "50", &[FLUTE, ("Resynth Loop", "on")]),
        ("Resynth Formants", "100", &[FLUTE]),
        ("Resynth Formant Shift", "12", &[FLUTE]),
        ("Resynth Partials", "1", &[FLUTE]),
        ("Resynth Noise", "0", &[FLUTE]),
    ];
    // These need more than a few notes, and have tests of their own.
    let elsewhere = ["Position", "CC Out", "Vibrato", "MTS-ESP"];
    for (name, ..) in Host::new(&[]).parameters() {
        let tested = cases.iter().any(|case| case.0 == name) || name.starts_with("Route");
        assert!(tested || elsewhere.contains(&&*name), "{name}");
    }
    let play = |values: &[(&str, &str)]| {
        let mut fields = serde_json::json!({"assets": "[osc2-table]\nname = 'Fold'"});
        if values.contains(&FLUTE) {
            fields["assets"] = include_str!("../../instruments/Flute.toml").into();
        }
        for (n, source) in (7..=24).zip(SOURCES.iter().cycle()) {
            fields[format!("route{n}-source")] = (*source).into();
            fields[format!("route{n}-target")] = "osc1-level".into();
        }
        let mut host = Host::new(&[]);
        host.load(&framed(&serde_json::json!({"params": {}, "fields": fields}).to_string()));
        values.iter().for_each(|(name, text)| _ = host.set(0, name, text));
        host.on(0, 60)
            .send(800, Message::Midi([0x91, 67, 90]))
            .send(900, Message::Midi([0xe1, 0, 100]))
            .off(3000, 60)
            .on(3500, 60)
            .send(4000, Message::Midi([0xb1, 1, 127]))
            .send(4000, Message::Midi([0xb1, 74, 0]))
            .play(6000)
    };
    for &(name, text, others) in cases {
        let changed = play(&[others, &[(name, text)]].concat());
        assert!(crate::measure::difference(&changed, &play(others)) > 1e-3, "{name} does nothing");
    }
    for n in 1..=6 {
        let [source, target, amount] = ROUTE.map(|(part, ..)| format!("Route {n} {part}"));
        let routed = play(&[(&source, "expression"), (&target, "level"), (&amount, "-10")]);
        assert!(crate::measure::difference(&routed, &play(&[("Level", "-21.7")])) < 1e-6, "{n}");
    }
    let macros = ["Macro 1", "Macro 2", "Macro 3", "Macro 4"].map(|name| (name, "50"));
    for n in 7..=24 {
        let amount = format!("Route {n} Amount");
        let routed = play(&[&macros[..], &[(&*amount, "-50")]].concat());
        assert!(
            crate::measure::difference(&routed, &play(&macros)) > 1e-3,
            "{amount} does nothing"
        );
    }
}

#[test]
fn the_host_is_told_how_many_voices_there_are() {
    let mut host = Host::new(&[]);
    for (name, text, count) in
        [("Voices", "12", 12), ("Voices", "200", 200), ("Unison", "16", 200), ("Mode", "Mono", 1)]
    {
        host.set(0, name, text).play(1);
        let info = host.extension::<PluginVoiceInfo>().get(&host.instance.plugin_handle()).unwrap();
        assert_eq!((info.voice_count, info.voice_capacity), (count, 256));
    }
}

#[test]
fn the_remote_control_pages_reach_every_parameter() {
    let mut host = Host::new(&[]);
    let (pages, parameters) = (host.extension::<PluginRemoteControls>(), host.parameters());
    let (plugin, mut buffer) = (host.instance.plugin_handle(), RemoteControlsPageBuffer::new());
    let reached: Vec<_> = (0..pages.count(&plugin))
        .flat_map(|page| pages.get(&plugin, page, &mut buffer).unwrap().param_ids)
        .collect();
    for (name, id, _) in parameters {
        assert!(reached.contains(&Some(id)), "{name}");
    }
}
