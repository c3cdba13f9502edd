//! The chunks of a WAV or RF64 file.
//!
//! Real files overstate sizes and leave out pad bytes, and the crates that read WAV refuse them or
//! hide the tags. So the size of the whole is ignored, and that of a chunk is taken as nearly right.

use anyhow::{Context, Result, bail, ensure};

use super::bytes::{Encoding, u16_at, u32_at};

/// How many bytes a chunk's size may be out by.
const SLACK: usize = 16;

/// Sizes from here up stand for "unknown", in a file that was written to a pipe, or in RF64.
const UNKNOWN_SIZE: usize = 0x7fff_0000;

const FAMILIAR: [&[u8]; 11] = [
    b"fmt ", b"data", b"clm ", b"srge", b"uhWT", b"fact", b"LIST", b"JUNK", b"smpl", b"acid",
    b"cue ",
];

/// The format tags of whole numbers, of floats, and of a longer format that has its own tag.
const PCM: usize = 1;
const FLOAT: usize = 3;
const EXTENSIBLE: usize = 0xfffe;

/// What follows a file's header.
#[derive(Clone, Copy)]
pub struct Wav<'a>(&'a [u8]);

pub struct Chunk<'a> {
    id: &'a [u8],
    pub body: &'a [u8],
    /// Bytes that its size promises and the file lacks.
    pub missing: usize,
}

impl Chunk<'_> {
    pub fn is_cut_short(&self) -> bool {
        self.missing > SLACK
    }
}

impl<'a> Wav<'a> {
    /// `None` if the file is of another kind.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let (header, chunks) = bytes.split_at_checked(12)?;
        (matches!(&header[..4], b"RIFF" | b"RF64" | b"BW64") && header.ends_with(b"WAVE"))
            .then_some(Self(chunks))
    }

    pub fn find(self, id: &[u8]) -> Option<Chunk<'a>> {
        self.chunks().find(|chunk: &Chunk| chunk.id == id)
    }

    pub fn format(self) -> Result<Chunk<'a>> {
        self.find(b"fmt ").context("it is damaged: it has no format chunk")
    }

    pub fn data(self) -> Result<Chunk<'a>> {
        self.find(b"data").context("it is damaged: it has no data chunk")
    }

    pub fn is_compressed(self) -> bool {
        self.tag().is_ok_and(|tag: usize| !matches!(tag, PCM | FLOAT))
    }

    /// The encoding and the number of channels. The block size is not used: some files give it in bits.
    pub fn layout(self) -> Result<(Encoding, usize)> {
        let (channels, bits) = (self.format_field(2)?, self.format_field(14)?);
        ensure!(channels > 0, "it is damaged: it has no channels");
        let encoding: Encoding = match (self.tag()?, bits.div_ceil(8)) {
            (PCM, 1) => Encoding::U8,
            (PCM, 2) => Encoding::I16,
            (PCM, 3) => Encoding::I24,
            (PCM, 4) => Encoding::I32,
            (FLOAT, 4) => Encoding::F32,
            (FLOAT, 8) => Encoding::F64,
            (PCM | FLOAT, _) => bail!("its samples have {bits} bits; save it with 8, 16, 24 or 32"),
            (tag, _) => bail!("it is compressed (WAV format {tag}); save it as PCM or float"),
        };
        Ok((encoding, channels))
    }

    fn tag(self) -> Result<usize> {
        self.format_field(0)
            .and_then(|tag: usize| if tag == EXTENSIBLE { self.format_field(24) } else { Ok(tag) })
    }

    fn format_field(self, at: usize) -> Result<usize> {
        u16_at(self.format()?.body, at).context("it is damaged: its format is cut short")
    }

    fn chunks(self) -> impl Iterator<Item = Chunk<'a>> {
        let mut rest: &[u8] = self.0;
        // RF64 gives the size of its data in its first chunk. A size over 4 GiB is as good as unknown.
        let long_size: Option<usize> = u32_at(rest, 16).filter(|&size: &usize| {
            rest.starts_with(b"ds64") && size > 0 && u32_at(rest, 20) == Some(0)
        });
        std::iter::from_fn(move || {
            let (stated, id, after) = (u32_at(rest, 4)?, &rest[..4], &rest[8..]);
            let familiar =
                |at: &usize| after.get(*at..at + 4).is_some_and(|id| FAMILIAR.contains(&id));
            let unknown = stated >= UNKNOWN_SIZE || stated == 0 && id == b"data";
            let size = if unknown { long_size.unwrap_or(after.len()) } else { stated };
            let padded = size + size % 2;
            let nearby = (0..=SLACK).flat_map(|slip| [padded.saturating_sub(slip), padded + slip]);
            let next = nearby.into_iter().find(familiar).unwrap_or(padded).min(after.len());
            rest = &after[next..];
            Some(Chunk { id, body: &after[..size.min(next)], missing: size.saturating_sub(next) })
        })
    }
}
