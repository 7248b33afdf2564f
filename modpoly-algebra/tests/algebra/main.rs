//! Holds each function to its definition.

mod cases;
mod division;
mod errors;
mod library_checker;
mod memory;
mod oracle;
mod points;
mod products;
mod series;
