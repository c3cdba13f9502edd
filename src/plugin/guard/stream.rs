//! A host's streams as Rust's. They may move fewer bytes than they are asked to, or claim more.

use std::io::{Error, ErrorKind, Read, Result, Write};

/// Reads by a function that fills part of a slice and returns how many bytes that was.
pub struct Reader<F: FnMut(&mut [u8]) -> i64>(pub F);

/// Writes by a function that takes part of a slice and returns how many bytes that was.
pub struct Writer<F: FnMut(&[u8]) -> i64>(pub F);

impl<F: FnMut(&mut [u8]) -> i64> Read for Reader<F> {
    fn read(&mut self, room: &mut [u8]) -> Result<usize> {
        checked((self.0)(room), room.len())
    }
}

impl<F: FnMut(&[u8]) -> i64> Write for Writer<F> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        checked((self.0)(bytes), bytes.len())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

fn checked(count: i64, most: usize) -> Result<usize> {
    let count = usize::try_from(count).ok().filter(|&count: &usize| count <= most);
    count.ok_or(Error::from(ErrorKind::InvalidData))
}
