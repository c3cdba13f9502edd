//! Bytes and samples as compact text, bit for bit, for presets and songs.
//!
//! Bytes go through zlib, whose checksum finds damage, and then base 64. Samples first become bytes:
//! each `f32`'s bits less those of the one before, as the lowest bytes of all of these, then the next
//! lowest, and so on.

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};
use miniz_oxide::{deflate, inflate};

const LINE: usize = 96;

pub fn pack(samples: &[f32]) -> String {
    let mut planes = vec![0; 4 * samples.len()];
    let mut last: u32 = 0;
    for (n, sample) in samples.iter().enumerate() {
        let step = sample.to_bits().wrapping_sub(std::mem::replace(&mut last, sample.to_bits()));
        for (plane, byte) in step.to_le_bytes().into_iter().enumerate() {
            planes[plane * samples.len() + n] = byte;
        }
    }
    pack_bytes(&planes)
}

pub fn pack_bytes(bytes: &[u8]) -> String {
    let deflated = deflate::compress_to_vec_zlib(bytes, 4);
    deflated.chunks(LINE / 4 * 3).map(|line| BASE64_STANDARD.encode(line) + "\n").collect()
}

/// `None` on damage, or for more than `most` bytes.
pub fn unpack_bytes(text: &str, most: usize) -> Option<Vec<u8>> {
    let deflated = BASE64_STANDARD.decode(text.split_whitespace().collect::<String>()).ok()?;
    inflate::decompress_to_vec_zlib_with_limit(&deflated, most).ok()
}

/// Fails on damage, or on more than `most` samples.
pub fn unpack(text: &str, most: usize) -> Result<Vec<f32>> {
    let planes = unpack_bytes(text, 4 * most)
        .filter(|planes| planes.len().is_multiple_of(4))
        .context("its samples are damaged")?;
    let (len, mut bits) = (planes.len() / 4, 0u32);
    let sample = |n: usize| {
        bits = bits
            .wrapping_add(u32::from_le_bytes([0, 1, 2, 3].map(|plane| planes[plane * len + n])));
        f32::from_bits(bits)
    };
    Ok((0..len).map(sample).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_bit_comes_back_and_damage_is_found() {
        let mut random = fastrand::Rng::with_seed(1);
        let bits: Vec<u32> = (0..1000).map(|_| random.u32(..)).collect();
        let text = pack(&bits.iter().copied().map(f32::from_bits).collect::<Vec<_>>());
        let unpacked = unpack(&text.replace('\n', "\r\n  "), 1000).unwrap();
        assert_eq!(unpacked.into_iter().map(f32::to_bits).collect::<Vec<_>>(), bits);
        assert!(unpack(&text, 999).is_err());
        assert!(unpack(&text.replacen('A', "B", 1), 1000).is_err());
        assert!(unpack(&text[..text.len() - LINE - 1], 1000).is_err());
    }
}
