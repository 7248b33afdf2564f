//! Generates programs on several threads, since a macro runs unoptimised and the compiler waits.

use std::thread::{Builder, ScopedJoinHandle};

/// What `make` gives for each item, in order. An item for which no thread starts is done here.
pub fn side_by_side<T: Sync, R: Send>(items: &[T], make: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let make = &make;
    std::thread::scope(|scope| {
        let start = |item| Builder::new().spawn_scoped(scope, move || make(item));
        let started: Vec<_> = items.iter().map(start).collect();
        let finish = |(item, thread): (&T, std::io::Result<ScopedJoinHandle<R>>)| match thread {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => make(item),
        };
        items.iter().zip(started).map(finish).collect()
    })
}
