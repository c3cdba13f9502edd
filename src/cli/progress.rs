//! Watching over a long job: its progress on a terminal, and the user's wish to stop it.

use std::io::{IsTerminal, Write, stderr};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use signal_hook::consts::signal;

const FIRST_SHOWN: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);

pub struct Progress {
    interrupted: Arc<AtomicBool>,
    /// When to draw next, on a terminal.
    due: Option<Instant>,
    drawn: bool,
}

impl Progress {
    /// From here on a signal fails the job instead of killing it, so that it clears up after itself.
    pub fn start() -> Result<Self> {
        let interrupted = Arc::default();
        for signal in [signal::SIGINT, signal::SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
        }
        // With a handler, a limit on file size becomes an ordinary write error.
        #[cfg(unix)]
        signal_hook::flag::register(signal::SIGXFSZ, Arc::default())?;
        Ok(Self {
            interrupted,
            due: stderr().is_terminal().then(|| Instant::now() + FIRST_SHOWN),
            drawn: false,
        })
    }

    /// `done` runs from 0 to 1.
    pub fn update(&mut self, done: f64) -> Result<()> {
        ensure!(!self.interrupted.load(Ordering::Relaxed), "interrupted");
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let _ = write!(stderr(), "\rRendering: {:3.0} %", 100.0 * done);
            (self.due, self.drawn) = (Some(Instant::now() + REFRESH), true);
        }
        Ok(())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.drawn {
            let _ = write!(stderr(), "\r{:16}\r", "");
        }
    }
}
