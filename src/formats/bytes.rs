//! Little-endian numbers and samples in a slice of bytes.

pub fn u16_at(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?).into())
}

pub fn u32_at(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// How one sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    U8,
    I16,
    I24,
    I32,
    F32,
    F64,
}

impl Encoding {
    /// In bytes.
    pub fn width(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::I16 => 2,
            Self::I24 => 3,
            Self::I32 | Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// Every whole sample in `bytes`, with full scale at 1.
    pub fn decode(self, bytes: &[u8]) -> Vec<f32> {
        fn each<const N: usize>(bytes: &[u8], sample: impl Fn([u8; N]) -> f32) -> Vec<f32> {
            bytes.as_chunks().0.iter().copied().map(sample).collect()
        }
        let integer = |bytes: [u8; 4]| i32::from_le_bytes(bytes) as f32 / (1u32 << 31) as f32;
        match self {
            Self::U8 => each(bytes, |[a]| integer([0, 0, 0, a ^ 0x80])),
            Self::I16 => each(bytes, |[a, b]| integer([0, 0, a, b])),
            Self::I24 => each(bytes, |[a, b, c]| integer([0, a, b, c])),
            Self::I32 => each(bytes, integer),
            Self::F32 => each(bytes, f32::from_le_bytes),
            Self::F64 => each(bytes, |wide| f64::from_le_bytes(wide) as f32),
        }
    }
}
