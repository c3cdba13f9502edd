//! Building large buffers without a large stack.

/// Rust builds a value on the stack before it boxes it, and a struct of buffers is copied again for
/// each struct that holds it. This gives each part a stack frame of its own, which ends at once. A
/// host may activate the plugin on a thread with a small stack, as Ardour does.
#[inline(never)]
pub(crate) fn on_heap<T>(build: impl FnOnce() -> T) -> Box<T> {
    Box::new(build())
}
