//! LFO 2 and LFO 3, as they are set. Each voice has its own, which runs from -1 to 1.

use super::period::Period;

/// The shape of one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VoiceLfoShape {
    /// A sine, which starts at 0 on its way up.
    #[default]
    Sine,
    /// A triangle, which starts as the sine does.
    Triangle,
    /// A line from -1 up to 1.
    SawUp,
    /// A line from 1 down to -1.
    SawDown,
    /// 1 for half the cycle, and then -1.
    Square,
    /// A new random level for each cycle.
    Steps,
    /// A smooth path from each of those levels to the next.
    Drift,
    /// The [`LfoCurve`] that [`Engine::set_lfo_curves`](crate::engine::Engine::set_lfo_curves) gave.
    Drawn,
}

impl VoiceLfoShape {
    /// Whether the shape never steps.
    pub(crate) fn is_smooth(self) -> bool {
        matches!(self, Self::Sine | Self::Triangle | Self::Drift)
    }
}

/// What the cycles are counted from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LfoMode {
    /// The LFO starts with each note.
    #[default]
    Note,
    /// The LFO runs with the song, so all voices are in step.
    Free,
    /// The LFO starts with each note, plays one cycle, and holds its last level.
    Once,
}

/// The settings of LFO 2 or LFO 3.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct VoiceLfo {
    /// The shape of one cycle.
    pub shape: VoiceLfoShape,
    /// In Hz, from 0.01 to 100.
    pub rate: f64,
    /// The period, in place of the rate.
    pub sync: Option<Period>,
    /// What the cycles are counted from.
    pub mode: LfoMode,
    /// In cycles: where the LFO starts.
    pub phase: f64,
    /// The time from a note's start to the LFO's full depth, up to 10 s.
    pub fade: f64,
}

impl Default for VoiceLfo {
    fn default() -> Self {
        let (shape, mode) = Default::default();
        Self { shape, rate: 1.0, sync: None, mode, phase: 0.0, fade: 0.0 }
    }
}

/// One point of an [`LfoCurve`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LfoPoint {
    /// The place in the cycle, from 0 to 1.
    pub phase: f32,
    /// From -1 to 1.
    pub level: f32,
    /// From -1 to 1: how the line to the next point is bent. Above 0 it moves early, and below 0 late.
    pub bend: f32,
}

impl LfoPoint {
    /// A point. Values out of range are clamped, and one that is not a number becomes 0.
    pub fn new(phase: f32, level: f32, bend: f32) -> Self {
        let [phase, level, bend] = [phase, level, bend]
            .map(|value: f32| if value.is_nan() { 0.0 } else { value.clamp(-1.0, 1.0) });
        Self { phase: phase.max(0.0), level, bend }
    }

    /// The level at any phase on the line from this point to `next`.
    #[inline(always)]
    pub(crate) fn line_to(self, next: Self) -> impl Fn(f32) -> f32 + Copy {
        let per_cycle: f32 = (next.phase - self.phase).max(1e-9).recip();
        let slowness: f32 = (-4.0 * self.bend).exp2();
        move |phase: f32| {
            let along: f32 = ((phase - self.phase) * per_cycle).clamp(0.0, 1.0);
            self.level + (next.level - self.level) * along / (along + (1.0 - along) * slowness)
        }
    }
}

/// A drawn shape. After its last point it leads on to the first point of the next cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LfoCurve {
    points: [LfoPoint; Self::MAX_POINTS],
    count: usize,
}

impl LfoCurve {
    /// The most points that a curve can have.
    pub const MAX_POINTS: usize = 32;

    /// A curve through these points, in any order. Two at one phase make a step. `None` if there
    /// are none, or too many.
    pub fn new(given: &[LfoPoint]) -> Option<Self> {
        let mut points = [LfoPoint::default(); Self::MAX_POINTS];
        let used: &mut [LfoPoint] = points.get_mut(..given.len()).filter(|it| !it.is_empty())?;
        for (point, &LfoPoint { phase, level, bend }) in used.iter_mut().zip(given) {
            *point = LfoPoint::new(phase, level, bend);
        }
        used.sort_by(|a: &LfoPoint, b: &LfoPoint| a.phase.total_cmp(&b.phase));
        Some(Self { points, count: given.len() })
    }

    /// Its points, in order of phase.
    pub fn points(&self) -> &[LfoPoint] {
        &self.points[..self.count]
    }

    /// Its level at a phase from 0 to 1.
    pub fn level(&self, phase: f32) -> f32 {
        let line = self.lines().take_while(|[from, _]: &[LfoPoint; 2]| from.phase <= phase).last();
        line.map_or(0.0, |[from, to]: [LfoPoint; 2]| from.line_to(to)(phase))
    }

    /// The ends of each line. The line round the cycle's end comes both first and last.
    pub(crate) fn lines(&self) -> impl Iterator<Item = [LfoPoint; 2]> {
        let points: &[LfoPoint] = self.points();
        let moved = |point: LfoPoint, by: f32| LfoPoint { phase: point.phase + by, ..point };
        let starts =
            [moved(points[self.count - 1], -1.0)].into_iter().chain(points.iter().copied());
        starts.zip(points.iter().copied().chain([moved(points[0], 1.0)])).map(<[LfoPoint; 2]>::from)
    }
}

impl Default for LfoCurve {
    /// A quick rise and a long fall.
    fn default() -> Self {
        let mut points = [LfoPoint::default(); Self::MAX_POINTS];
        (points[0], points[1]) = (LfoPoint::new(0.0, -1.0, 0.0), LfoPoint::new(0.125, 1.0, 0.5));
        Self { points, count: 2 }
    }
}
