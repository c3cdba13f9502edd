//! From phase to samples without a table: the Goertzel recurrence, plain shapes, and noise.

pub mod clenshaw;
pub mod direct;
pub mod goertzel;
pub mod grains;
pub mod gridding;
pub mod inverse_fft;
pub mod noise;
pub mod noise_layer;
pub mod partials;
pub mod scattering;
pub mod sidebands;
pub mod sine2;
pub mod synced_sine;
pub mod tones;
