//! The junction of a reverb's 16 delay lines: mix them, damp them, and take a stereo output.
//!
//! The mix is a Hadamard matrix, followed by a rotation of each pair of lines. It loses no energy
//! at any angles, so the angles can keep turning. That spreads each resonance by about a
//! hertz at every pitch, even in the bass, where modulated delays do too little.

use fearless_simd::{f32x8, f32x16, prelude::*};

use crate::dsp::vector::simd::{Run, vectorised};

pub(crate) const LINES: usize = 16;

/// A number for each line.
pub(crate) type Lanes = [f32; LINES];

/// Each side's sign for each line. They are orthogonal, and bent: the Hadamard matrix spreads
/// either one evenly over all the lines, so no line's length stands out as a flutter.
const SIGNS: [Lanes; 2] = [
    [1., 1., 1., -1., 1., 1., 1., -1., 1., 1., 1., -1., -1., -1., -1., 1.],
    [1., -1., 1., 1., -1., 1., -1., -1., 1., -1., 1., 1., 1., -1., 1., 1.],
];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coefficients {
    /// The cosine of each pair's angle, and then the sines.
    pub turns: Lanes,
    /// Each line's low-pass, as `[b0, b1, a1]`.
    pub losses: [Lanes; 3],
    /// The gain of the input, into each line and straight to the output.
    pub gains: [f32; 2],
}

/// The last input and output of each line's low-pass.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Junction([Lanes; 2]);

impl Junction {
    /// Replaces what the lines give by what they take next, and each side's input by its output.
    /// Sample `n` has the coefficients `progress(n)` of the way from the first set to the second.
    #[inline(always)]
    pub fn scatter(
        &mut self,
        run: Run,
        [from, to]: &[Coefficients; 2],
        progress: impl Fn(usize) -> f32,
        lines: &mut [Lanes],
        [left, right]: [&mut [f32]; 2],
    ) {
        vectorised!(run, |simd| {
            let load = |lanes: &Lanes| f32x16::load_array_ref(simd, lanes);
            let [mut last_in, mut last_out] = [load(&self.0[0]), load(&self.0[1])];
            for (n, ((lanes, left), right)) in lines.iter_mut().zip(left).zip(right).enumerate() {
                let share: f32 = progress(n);
                macro_rules! between {
                    ($($field:tt)*) => {
                        (load(&to.$($field)*) - load(&from.$($field)*)).mul_add(share, load(&from.$($field)*))
                    };
                }
                let gain = |it: usize| from.gains[it] + (to.gains[it] - from.gains[it]) * share;

                let heard: f32x16<_> = load(lanes);
                let ((a, b), (cosine, sine)) = (hadamard(heard), between!(turns).split());
                // The gain of the matrix is 4.
                let (cosine, sine) = (cosine * 0.25, sine * 0.25);
                let turned = (a.mul_sub(cosine, b * sine)).combine(a.mul_add(sine, b * cosine));
                let fed = f32x8::splat(simd, *left).combine(f32x8::splat(simd, *right));
                let mixed: f32x16<_> = fed.mul_add(gain(0), turned);

                let forward = mixed.mul_add(between!(losses[0]), last_in * between!(losses[1]));
                (last_in, last_out) = (mixed, last_out.mul_add(between!(losses[2]), forward));
                last_out.store_array(lanes);
                *left = *left * gain(1) + (heard * load(&SIGNS[0])).reduce_sum();
                *right = *right * gain(1) + (heard * load(&SIGNS[1])).reduce_sum();
            }
            self.0 = [last_in.to_array(), last_out.to_array()];
        });
    }
}

/// Four rounds of sums and differences, with a perfect shuffle after each.
#[inline(always)]
fn hadamard<S: Simd>(lines: f32x16<S>) -> (f32x8<S>, f32x8<S>) {
    let (mut a, mut b) = lines.split();
    for _ in 0..4 {
        let (sum, difference) = (a + b, a - b);
        (a, b) = (sum.zip_low(difference), sum.zip_high(difference));
    }
    (a, b)
}
