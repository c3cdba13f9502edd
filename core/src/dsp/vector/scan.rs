//! Eight maps `x' = A·x + b` in a row, each in a lane, applied all at once by a prefix scan.

use fearless_simd::{f64x8, prelude::*};

use super::wide::both;

/// A state of two numbers in each lane.
pub(crate) type States<S> = [f64x8<S>; 2];

/// A 2 × 2 matrix in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Matrix<S: Simd>(pub [[f64x8<S>; 2]; 2]);

impl<S: Simd> Matrix<S> {
    #[inline(always)]
    pub fn times(self, Self([[p, q], [r, s]]): Self) -> Self {
        let Self([[a, b], [c, d]]) = self;
        Self([
            [a.mul_add(p, b * r), a.mul_add(q, b * s)],
            [c.mul_add(p, d * r), c.mul_add(q, d * s)],
        ])
    }

    /// The product of this many, and of at least one.
    #[inline(always)]
    pub fn power(self, exponent: usize) -> Self {
        let mut product: Self = self;
        for bit in (0..exponent.max(1).ilog2()).rev() {
            product = product.times(product);
            if exponent >> bit & 1 == 1 {
                product = product.times(self);
            }
        }
        product
    }

    /// `self·x + plus`
    #[inline(always)]
    fn apply(self, [x, y]: States<S>, plus: States<S>) -> States<S> {
        let Self([[a, b], [c, d]]) = self;
        [a.mul_add(x, b.mul_add(y, plus[0])), c.mul_add(x, d.mul_add(y, plus[1]))]
    }

    /// Each lane's matrix, times that of `N` lanes before.
    #[inline(always)]
    fn after_earlier<const N: usize>(self) -> Self {
        let Self([[a, b], [c, d]]) = self;
        self.times(Self([
            [a.shift_elements_right::<N>(1.0), b.shift_elements_right::<N>(0.0)],
            [c.shift_elements_right::<N>(0.0), d.shift_elements_right::<N>(1.0)],
        ]))
    }

    /// Each lane's state, plus what becomes of that of `N` lanes before.
    #[inline(always)]
    fn gather<const N: usize>(self, [x, y]: States<S>) -> States<S> {
        self.apply([x.shift_elements_right::<N>(0.0), y.shift_elements_right::<N>(0.0)], [x, y])
    }
}

/// What becomes of a state over the last 1, 2, 4 and 8 lanes, or as many as there are.
pub(crate) struct Scan<S: Simd>([Matrix<S>; 4]);

impl<S: Simd> Scan<S> {
    /// For each lane's `A`.
    #[inline(always)]
    pub fn new(one: Matrix<S>) -> Self {
        let two = one.after_earlier::<1>();
        let four = two.after_earlier::<2>();
        Self([one, two, four, four.after_earlier::<4>()])
    }

    /// The state after each lane, given the one before the first, and each lane's `b`.
    #[inline(always)]
    pub fn after(&self, before: [f64; 2], driven: States<S>) -> States<S> {
        let [one, two, four, eight] = self.0;
        let driven = four.gather::<4>(two.gather::<2>(one.gather::<1>(driven)));
        eight.apply(both!(|i| f64x8::splat(driven[0].token(), before[i])), driven)
    }
}
