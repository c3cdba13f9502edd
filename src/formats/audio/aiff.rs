//! What Symphonia does not do for an AIFF file. Its chunks are like RIFF's, but big-endian.

/// Where a chunk's body starts, and the size that it states.
fn find(bytes: &[u8], id: &[u8; 4]) -> Option<(usize, usize)> {
    let mut at: usize = bytes.starts_with(b"FORM").then_some(12)?;
    loop {
        let (name, size) = bytes.get(at..)?.first_chunk::<8>()?.split_first_chunk::<4>()?;
        let size = u32::from_be_bytes(*size.first_chunk()?) as usize;
        if name == id {
            return Some((at + 8, size));
        }
        at = size.checked_next_multiple_of(2)?.checked_add(at + 8)?;
    }
}

/// The key in the instrument chunk.
pub(super) fn tagged_key(bytes: &[u8]) -> Option<u8> {
    bytes.get(find(bytes, b"INST")?.0).copied().filter(|key: &u8| (1..128).contains(key))
}

/// The file with true sizes, if its own are wrong because it was written to a pipe or is cut short.
pub(super) fn resized(bytes: &[u8]) -> Option<Vec<u8>> {
    let (start, stated) = find(bytes, b"SSND")?;
    let there: usize = bytes.len() - start;
    // Eight bytes come before the samples.
    (stated <= 8 || stated > there).then(|| {
        let mut resized: Vec<u8> = bytes.to_vec();
        for (at, size) in [(4, bytes.len() - 8), (start - 4, there)] {
            resized[at..][..4].copy_from_slice(&(size as u32).to_be_bytes());
        }
        resized
    })
}

/// Whether the sound's chunk lacks some of a size that is not a pipe's "unknown".
pub(super) fn is_cut_short(bytes: &[u8]) -> bool {
    find(bytes, b"SSND")
        .is_some_and(|(start, stated)| (bytes.len() - start + 1..0x7f00_0000).contains(&stated))
}
