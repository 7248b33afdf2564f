//! Unsafe code trusts a word's width, so safe code cannot declare one.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Byte(u8);

impl From<Byte> for u64 {
    fn from(byte: Byte) -> u64 {
        byte.0.into()
    }
}

impl modpoly::__private::lanes::abi::Unsigned for Byte {
    const WIDTH: u32 = 64;

    fn truncate(value: u64) -> Self {
        Self(value as u8)
    }
}

fn main() {}
