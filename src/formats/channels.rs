//! From a file's channels to one.

/// `samples` are interleaved.
pub fn mono(samples: &[f32], channels: usize, notices: &mut Vec<String>) -> Vec<f32> {
    let instants = || samples.chunks_exact(channels);
    let mean =
        |instant: &[f32]| instant.iter().copied().map(f64::from).sum::<f64>() / channels as f64;
    let mix: Vec<f32> = instants().map(|instant| mean(instant) as f32).collect();
    if channels == 1 {
        return mix;
    }
    let power = |samples: &[f32]| {
        samples.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / samples.len() as f64
    };
    // Unrelated channels keep 1/channels of their power in the mix. Far less is cancellation.
    if power(&mix) < power(samples) / (2 * channels) as f64 {
        notices.push("The file's channels would cancel in mono, so the left one is used.".into());
        return instants().map(|instant| instant[0]).collect();
    }
    notices.push(format!("The file's {channels} channels were mixed to mono."));
    mix
}
