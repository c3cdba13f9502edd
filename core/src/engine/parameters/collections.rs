//! A value for each parameter, and sets of parameters.

use std::ops::{BitAnd, BitOr, BitOrAssign, Index, IndexMut};

use super::table::Scope;
use crate::engine::api::parameter::Parameter;

/// Something for each of the table's first `N` parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PerParameter<T, const N: usize = { Parameter::COUNT }>([T; N]);

/// Something for each parameter that is not global.
pub(crate) type PerNoteParameter<T> = PerParameter<T, { Parameter::OF_NOTES }>;

impl<T, const N: usize> PerParameter<T, N> {
    pub fn from_fn(mut each: impl FnMut(Parameter) -> T) -> Self {
        Self(std::array::from_fn(|index: usize| each(Parameter::ALL[index])))
    }
}

impl<T: Default, const N: usize> Default for PerParameter<T, N> {
    fn default() -> Self {
        Self::from_fn(|_| T::default())
    }
}

impl<T, const N: usize> Index<Parameter> for PerParameter<T, N> {
    type Output = T;

    #[inline(always)]
    fn index(&self, parameter: Parameter) -> &T {
        &self.0[parameter.index()]
    }
}

impl<T, const N: usize> IndexMut<Parameter> for PerParameter<T, N> {
    #[inline(always)]
    fn index_mut(&mut self, parameter: Parameter) -> &mut T {
        &mut self.0[parameter.index()]
    }
}

/// Some of the parameters, as a bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ParameterSet(u128);

impl ParameterSet {
    pub const ALL: Self = Self::of(&Parameter::ALL);

    pub const fn of(parameters: &[Parameter]) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < parameters.len() {
            bits |= 1 << parameters[index].index();
            index += 1;
        }
        Self(bits)
    }

    /// The table's rows from the first of these to the last.
    pub const fn from_to(first: Parameter, last: Parameter) -> Self {
        Self((2 << last.index()) - (1 << first.index()))
    }

    pub const fn in_scope(scope: Scope) -> Self {
        let (mut bits, mut index) = (0, 0);
        while index < Parameter::COUNT {
            bits |= ((Parameter::ALL[index].scope() as u8 == scope as u8) as u128) << index;
            index += 1;
        }
        Self(bits)
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn contains(self, parameter: Parameter) -> bool {
        self.0 >> parameter.index() & 1 == 1
    }

    #[inline(always)]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    pub const fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// How many of them come before this parameter in the table.
    #[inline(always)]
    pub fn rank(self, parameter: Parameter) -> usize {
        Self(self.0 & ((1 << parameter.index()) - 1)).len()
    }

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn set(&mut self, parameter: Parameter, is_in: bool) {
        self.0 = self.0 & !(1 << parameter.index()) | u128::from(is_in) << parameter.index();
    }

    /// In the table's order.
    #[inline(always)]
    pub fn iter(mut self) -> impl Iterator<Item = Parameter> {
        std::iter::from_fn(move || {
            let next: Parameter = *Parameter::ALL.get(self.0.trailing_zeros() as usize)?;
            self.0 &= self.0 - 1;
            Some(next)
        })
    }
}

impl FromIterator<Parameter> for ParameterSet {
    fn from_iter<I: IntoIterator<Item = Parameter>>(parameters: I) -> Self {
        Self(parameters.into_iter().fold(0, |bits: u128, it: Parameter| bits | 1 << it.index()))
    }
}

impl BitOr for ParameterSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.with(other)
    }
}

impl BitOrAssign for ParameterSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for ParameterSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}
