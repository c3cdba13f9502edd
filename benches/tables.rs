//! The time and memory that a table of 256 frames of 2,048 takes to load.

use std::f32::consts::TAU;
use std::time::Instant;

const FRAMES: u32 = 256;
const SIZE: u32 = 2048;

/// A `.wt` file of floats.
fn file(mut sample: impl FnMut(f32, f32) -> f32) -> Vec<u8> {
    let header = [*b"vawt", SIZE.to_le_bytes(), FRAMES.to_le_bytes()].concat();
    let place = |n: u32| ((n % SIZE) as f32 / SIZE as f32, (n / SIZE) as f32 / FRAMES as f32);
    let samples = (0..FRAMES * SIZE)
        .map(place)
        .flat_map(|(phase, position)| sample(phase, position).to_le_bytes());
    header.into_iter().chain(samples).collect()
}

fn main() {
    let mut random = fastrand::Rng::with_seed(1);
    let tables = [
        (
            "FM",
            file(|phase, position| {
                (TAU * phase + 9.0 * position * (3.0 * TAU * phase).sin()).sin()
            }),
        ),
        ("Pulses", file(|phase, position| if phase < 0.5 - 0.49 * position { 1.0 } else { -1.0 })),
        ("White noise", file(|_, _| 2.0 * random.f32() - 1.0)),
    ];
    println!("| Table | ms to load | MiB at the peak |\n|---|---:|---:|");
    for (name, bytes) in tables {
        let mut seconds = 0.0;
        let memory = allocation_counter::measure(|| {
            let start = Instant::now();
            let wave = sinewright::harness::table(&bytes).expect("the table is refused");
            seconds = start.elapsed().as_secs_f64();
            assert_eq!(wave.spectra().len(), FRAMES as usize);
        });
        let mebibytes = memory.bytes_max as f64 / f64::from(1 << 20);
        println!("| {name} | {:.0} | {mebibytes:.1} |", 1e3 * seconds);
    }
}
