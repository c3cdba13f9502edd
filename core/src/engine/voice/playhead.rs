//! Where in its recording a note is. Places are in strides.

/// The two ends of a loop, which may come in either order.
pub(crate) type Loop = [f64; 2];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Playhead {
    /// How far Speed has taken it, less any whole laps of the loop. Start is not a part of this.
    travelled: f64,
    has_lapped: bool,
    /// The loop that it has turned back in, if it has.
    turned_in: Option<Loop>,
}

impl Playhead {
    pub fn advance(&mut self, strides: f64) {
        self.travelled += strides;
    }

    /// Whether Speed has not moved it at all.
    pub fn is_at_rest(&self) -> bool {
        self.travelled == 0.0 && !self.has_lapped
    }

    /// The place, with `start` added. From the far end of a loop on, it goes back and forth.
    pub fn place(&mut self, start: f64, ends: Option<Loop>) -> f64 {
        if let (None, Some(ends)) = (ends, self.turned_in) {
            // It plays on from where the loop had it.
            *self = Self { travelled: self.place(start, Some(ends)) - start, ..Self::default() };
        }
        let place: f64 = start + self.travelled;
        let Some([a, b]) = ends.filter(|&[a, b]: &Loop| self.has_lapped || place > a.max(b)) else {
            self.turned_in = None;
            return place.max(0.0);
        };
        let (far, length) = (a.max(b), (a - b).abs().max(1e-6));
        // With laps left in, moving an end of the loop would move the place the more the longer a note is held.
        let laps: f64 = ((place - far).min(self.travelled) / (2.0 * length)).floor();
        if laps >= 1.0 {
            (self.travelled, self.has_lapped) = (self.travelled - 2.0 * length * laps, true);
        }
        self.turned_in = ends;
        far - length + ((place - far).rem_euclid(2.0 * length) - length).abs()
    }
}
