//! Hosts that fill any field with anything. Pointers are null or valid, and all else is at random.
#![allow(unsafe_code, reason = "both formats are C interfaces")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each pointer is null or valid")]

mod clap;
mod vst3;

use std::process::Command;

use fastrand::Rng;

/// Runs the test in a process of its own, where even a panic that the plugin catches shows.
fn without_a_panic(seeds: u64, play: impl Fn(&mut Dice)) {
    const VARIABLE: &str = "SINEWRIGHT_SLOPPY_HOST";
    if std::env::var_os(VARIABLE).is_some() {
        return (0..seeds).for_each(|seed| {
            println!("seed {seed}");
            play(&mut Dice(Rng::with_seed(seed)))
        });
    }
    let mut test = Command::new(std::env::current_exe().unwrap());
    test.args([std::thread::current().name().unwrap(), "--exact", "--nocapture"])
        .envs([(VARIABLE, "1"), ("RUST_BACKTRACE", "0")]);
    let output = test.output().unwrap();
    let [progress, errors] =
        [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    let last = progress.lines().rfind(|line| line.contains("seed "));
    assert!(output.status.success() && !errors.contains("panicked"), "{last:?}: {errors}");
    assert!(last.unwrap().ends_with(&format!("seed {}", seeds - 1)));
}

struct Dice(Rng);

impl Dice {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    /// Mostly `usual`.
    fn or<T>(&mut self, usual: T, odd: T) -> T {
        if self.0.u8(..8) == 0 { odd } else { usual }
    }

    fn float(&mut self, usual: f64) -> f64 {
        let bits = f64::from_bits(self.0.u64(..));
        let odd = [
            f64::NAN,
            f64::INFINITY,
            -f64::INFINITY,
            f64::MAX,
            f64::MIN,
            5e-324,
            0.0,
            -0.0,
            -1.0,
            1e9,
            bits,
        ];
        let (usual, odd) = (self.0.f64() * usual, self.pick(&odd));
        if self.0.u8(..3) == 0 { odd } else { usual }
    }

    fn int(&mut self, usual: i32) -> i32 {
        let (usual, any) = (self.0.i32(..usual).rem_euclid(usual), self.0.i32(..));
        let odd = self.pick(&[-1, -1, -2, 0, 16, 128, 32_767, -32_768, i32::MAX, i32::MIN, any]);
        if self.0.u8(..4) == 0 { odd } else { usual }
    }

    fn text(&mut self) -> Vec<u8> {
        let words = [
            "", "nan", "-inf", "1e999", "1/0", "é", "−", "A#", "4", "k", "%", " dB", "\u{202e}",
            ".", ",",
        ];
        let mut text: Vec<u8> =
            (0..self.0.u8(..4)).flat_map(|_| self.pick(&words).bytes()).collect();
        text.push(self.or(b'0', 0xff));
        text.push(0);
        text
    }

    /// A saved state, sometimes cut short or damaged.
    fn spoil(&mut self, mut state: Vec<u8>) -> Vec<u8> {
        if !state.is_empty() && self.0.bool() {
            let at = self.0.usize(..state.len());
            if self.0.bool() { state.truncate(at) } else { state[at] = self.0.u8(..) }
        }
        state
    }
}

/// How much of a request a stream says that it has moved.
#[derive(Clone, Copy, Debug)]
enum Habit {
    Whole,
    Trickles,
    FillsUp,
    Exaggerates,
    Fails,
}

struct Tape {
    bytes: Vec<u8>,
    habit: Habit,
}

impl Tape {
    const HABITS: [Habit; 5] =
        [Habit::Whole, Habit::Trickles, Habit::FillsUp, Habit::Exaggerates, Habit::Fails];

    fn write(&mut self, bytes: &[u8]) -> i64 {
        let (count, claim) = self.share(bytes.len(), 100usize.saturating_sub(self.bytes.len()));
        self.bytes.extend(&bytes[..count]);
        claim
    }

    fn read(&mut self, room: &mut [u8]) -> i64 {
        let (count, claim) = self.share(room.len().min(self.bytes.len()), 0);
        room.iter_mut().zip(self.bytes.drain(..count)).for_each(|(slot, byte)| *slot = byte);
        claim
    }

    fn share(&self, wanted: usize, space: usize) -> (usize, i64) {
        let honest = |count: usize| (count, count as i64);
        match self.habit {
            Habit::Whole => honest(wanted),
            Habit::Trickles => honest(wanted.min(7)),
            Habit::FillsUp => honest(wanted.min(space)),
            Habit::Exaggerates => (wanted, i32::MAX.into()),
            Habit::Fails => (0, -1),
        }
    }

    fn is_sound(&self) -> bool {
        matches!(self.habit, Habit::Whole | Habit::Trickles)
    }
}
