//! Telling what kind of file a path is, by its name and by its content.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::formats::table::Table;
use crate::formats::tuning::{self, Reading};
use crate::formats::{file, text};
use crate::patch::Preset;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Wav,
    /// Audio in any format that `render` does not write.
    OtherAudio,
    Midi,
    Wavetable,
    Scale,
    Keymap,
    Preset,
    Vst3Preset,
    Unknown,
}

/// The extensions of each kind, with spaces between them.
const EXTENSIONS: [(FileKind, &str); 8] = [
    (FileKind::Wav, "wav wave bwf"),
    (
        FileKind::OtherAudio,
        "3gp 8svx aac ac3 adts aif aifc aiff alac amr ape au caf dff dsf dts eac3 f32 f64 flac gsm \
         m4a m4b m4r mka mkv mov mp1 mp2 mp3 mp4 mpc oga ogg opus pcm ra raw rf64 s16 s24 s32 sd2 \
         snd sox spx tak tta voc vox w64 weba webm wma wv",
    ),
    (FileKind::Midi, "mid midi kar rmi smf"),
    (FileKind::Wavetable, "wt vitaltable"),
    (FileKind::Scale, "scl ascl tun"),
    (FileKind::Keymap, "kbm"),
    (FileKind::Preset, "toml"),
    (FileKind::Vst3Preset, "vstpreset"),
];

/// The chunks in which Serum, Surge and u-he's editors give a WAV wavetable's frame size.
const WAVETABLE_TAGS: [&[u8]; 3] = [b"clm ", b"srge", b"uhWT"];

/// How many chunks of a WAV file are searched for a tag. A damaged file may seem to have millions.
const MAX_CHUNKS: usize = 64;

impl FileKind {
    /// The kind that a name promises, if its extension is a known one.
    pub fn of_name(path: &Path) -> Option<Self> {
        let name = file::name(path).to_lowercase();
        let (_, extension) = name.trim_end().rsplit_once('.')?;
        let is_listed = |list: &str| list.split(' ').any(|known: &str| known == extension);
        EXTENSIONS
            .into_iter()
            .find_map(|(kind, list): (Self, &str)| is_listed(list).then_some(kind))
    }

    /// The kind of what a file holds. A missing or empty file, a pipe and a device hold nothing.
    pub fn of_content(path: &Path) -> io::Result<Option<Self>> {
        if !fs::metadata(path).is_ok_and(|found: fs::Metadata| found.is_file() && found.len() > 0) {
            return Ok(None);
        }
        let (mut opened, mut start) = (File::open(path)?, Vec::new());
        Read::by_ref(&mut opened).take(12).read_to_end(&mut start)?;
        Ok(Some(match (start.first_chunk(), start.get(8..)) {
            (Some(b"RIFF"), Some(b"WAVE")) if has_wavetable_tag(&mut opened)? => Self::Wavetable,
            (Some(b"RIFF"), Some(b"WAVE")) => Self::Wav,
            (Some(b"RIFF"), Some(b"RMID")) | (Some(b"MThd"), _) => Self::Midi,
            (Some(b"vawt"), _) => Self::Wavetable,
            (Some(b"VST3"), _) => Self::Vst3Preset,
            (Some(b"FORM"), Some(b"AIFF" | b"AIFC"))
            | (Some(b"fLaC" | b"OggS" | b"RF64" | b"RIFX" | b"caff" | [b'I', b'D', b'3', _]), _) => {
                Self::OtherAudio
            }
            _ => {
                file::parse(path, |bytes: &[u8]| Ok(Self::of_text(bytes))).unwrap_or(Self::Unknown)
            }
        }))
    }

    /// The text formats have no signature, so each is known by its parser taking it.
    fn of_text(bytes: &[u8]) -> Self {
        let decoded = text::decode(bytes);
        let tunes = |scale: Option<&str>, keymap: Option<&str>| {
            tuning::tune(scale, Reading::default(), keymap, &mut Vec::new()).is_ok()
        };
        if Preset::parse(bytes, &mut Vec::new()).is_ok() {
            Self::Preset
        } else if tunes(None, Some(&decoded)) {
            Self::Keymap
        } else if tunes(Some(&decoded), None) {
            Self::Scale
        } else if Table::parse(bytes, None, &mut Vec::new()).is_ok() {
            Self::Wavetable
        } else {
            Self::Unknown
        }
    }

    /// What a message calls a file of this kind.
    pub fn noun(self) -> &'static str {
        match self {
            Self::Wav => "a WAV file",
            Self::OtherAudio => "audio in another format",
            Self::Midi => "a MIDI file",
            Self::Wavetable => "a wavetable",
            Self::Scale => "a scale",
            Self::Keymap => "a key map",
            Self::Preset => "a preset",
            Self::Vst3Preset => "a VST3 host's preset",
            Self::Unknown => "a file of an unknown kind",
        }
    }

    /// The flag by which `render` reads a file of this kind.
    pub fn input_flag(self) -> Option<&'static str> {
        match self {
            Self::Midi => Some("midi"),
            Self::Wavetable => Some("table"),
            Self::Scale => Some("scale"),
            Self::Keymap => Some("keymap"),
            Self::Preset => Some("preset"),
            Self::Wav | Self::OtherAudio | Self::Vst3Preset | Self::Unknown => None,
        }
    }
}

/// Starts at a WAV file's first chunk, and reads only the chunks' headers, since an earlier render
/// may hold gigabytes.
fn has_wavetable_tag(wav: &mut File) -> io::Result<bool> {
    for _ in 0..MAX_CHUNKS {
        let (mut id, mut size) = ([0; 4], [0; 4]);
        match wav.read_exact(&mut id).and_then(|()| wav.read_exact(&mut size)) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
            outcome => outcome?,
        }
        if WAVETABLE_TAGS.contains(&id.as_slice()) {
            return Ok(true);
        }
        let size = i64::from(u32::from_le_bytes(size));
        // RIFF pads a chunk of odd size.
        wav.seek(SeekFrom::Current(size + size % 2))?;
    }
    Ok(false)
}
