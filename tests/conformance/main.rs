//! One suite for all back ends: every kernel is held to the definition of what it computes.

#[macro_use]
mod suite;

mod expansions;
mod front_ends;
mod functions;
#[cfg(unix)]
mod guard_pages;
mod multimodular;
mod options;
mod pairs;
mod primitives;
mod products;
mod rings;
mod sparse_rings;
mod transforms;
mod truncated;

fn main() {
    let groups = [
        primitives::trials,
        products::trials,
        rings::trials,
        options::trials,
        pairs::trials,
        transforms::trials,
        truncated::trials,
        multimodular::trials,
        sparse_rings::trials,
        expansions::trials,
        front_ends::trials,
        functions::trials,
    ];
    let trials = groups.into_iter().flat_map(|trials| trials()).collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit();
}
