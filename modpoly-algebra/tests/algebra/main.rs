//! Holds each function to its definition.

mod allocator;
mod cases;
mod composition;
mod division;
mod errors;
mod euclid;
mod library_checker;
mod memory;
mod oracle;
mod points;
mod poly;
mod products;
mod recurrences;
mod roots;
mod series;
