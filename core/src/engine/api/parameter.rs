//! The names of the continuous parameters, by which a route says what it moves.

/// A continuous parameter of the sound.
///
/// Each is the field of [`Settings`](crate::engine::Settings) with the same name, so `Osc2Level` is
/// `settings.osc2.level`, `ReverbMix` is `settings.effects.reverb.mix`,
/// and `Route7Amount` is `settings.free_routes[0].amount`. `Pitch` has no
/// field: a route to it with an amount of 1 adds 48 semitones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is documented as a field of `Settings`")]
#[rustfmt::skip]
pub enum Parameter {
    #[default]
    Pitch,
    Frequency, Transpose, Tune, Glide, Level, Pan,
    Osc1Level, Harmonics, Width, Position, Phase, RandomPhase, Detune, Spread, Stretch, Damping,
    Sine2Ratio, Sine2Offset, Sine2Mix, Fm, Ring,
    Osc2Level, Osc2Transpose, Osc2Fine, Osc2Harmonics, Osc2Width, Osc2Position, Osc2Phase,
    Osc2Detune, Osc2Spread, Osc2HardSync,
    NoiseLevel,
    Cutoff, Resonance, KeyTrack, FilterDrive,
    Attack, Decay, Sustain, Release, Velocity, EnvHarmonics,
    Env2Attack, Env2Decay, Env2Sustain, Env2Release, Env2Velocity,
    LfoRate, Vibrato, WheelVibrato, Tremolo, LfoMorph, BrightnessDepth,
    Lfo2Rate, Lfo2Phase, Lfo2Fade, Lfo3Rate, Lfo3Phase, Lfo3Fade,
    Macro1, Macro2, Macro3, Macro4,
    Route1Amount, Route2Amount, Route3Amount, Route4Amount, Route5Amount, Route6Amount,
    Route7Amount, Route8Amount, Route9Amount, Route10Amount, Route11Amount, Route12Amount,
    Route13Amount, Route14Amount, Route15Amount, Route16Amount, Route17Amount, Route18Amount,
    Route19Amount, Route20Amount, Route21Amount, Route22Amount, Route23Amount, Route24Amount,
    Drive, DriveMix, EqLow, EqMid, EqHigh, EqMidFrequency, ChorusMix, ChorusRate, ChorusDepth,
    DelayMix, DelayTime, DelayFeedback, DelayTone,
    ReverbMix, ReverbDecay, ReverbSize, ReverbDamping, ReverbPredelay, ReverbLowCut,
    ResynthLevel, ResynthTranspose, ResynthSpeed, ResynthStart, ResynthLoopStart, ResynthLoopEnd,
    ResynthFormants, ResynthFormantShift, ResynthPartials, ResynthNoise,
}
