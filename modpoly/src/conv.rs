//! Kernels whose length and prime are generic parameters.

use crate::kernel::{Kernel, Source};
use crate::lazy::Lazy;
use crate::method::Recipe;
use crate::{Kind, MAX_LEN, Multiplier, Word};
use alloc::boxed::Box;
use core::any::Any;
use core::marker::PhantomData;
use modpoly_core::support::inner_product;
use modpoly_core::{modular, support};

/// A kernel of length `N` modulo the prime `P`, which may be constants or generic parameters.
///
/// ```
/// use modpoly::{Conv, Negacyclic};
///
/// fn square<const N: usize, const P: u32>(a: &[u32]) -> Vec<u32> {
///     Conv::<N, P, Negacyclic>::new().square(a).unwrap()
/// }
/// assert_eq!(square::<2, 12289>(&[0, 1]), [12288, 0]);
/// ```
///
/// `N` and `P` must be what [`conv!`](crate::conv) takes for `L` and `prime`, or the build fails:
///
/// ```compile_fail
/// modpoly::Conv::<4096, 1_000_000_007>::new();
/// ```
pub type Conv<const N: usize, const P: u32, K = Tft> = Kernel<Narrow<N, P, K>>;

/// [`Conv`] for a prime of up to 64 bits, with `u64` coefficients.
///
/// ```
/// let k = modpoly::Conv64::<1024, 0xffff_ffff_0000_0001>::new();
/// assert_eq!(k.mul(&[1 << 32], &[1 << 32])?, [(1 << 32) - 1]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub type Conv64<const N: usize, const P: u64, K = Tft> = Kernel<Wide<N, P, K>>;

/// [`Conv`] for a prime of up to 16 bits, with `u16` coefficients.
///
/// ```
/// let k = modpoly::Conv16::<256, 3329, modpoly::Negacyclic>::new();
/// assert_eq!(k.mul(&[0, 2], &[1; 256])?[..2], [3327, 2]);
/// # Ok::<(), modpoly::Error>(())
/// ```
pub type Conv16<const N: usize, const P: u16, K = Tft> = Kernel<Short<N, P, K>>;

/// A [`Kind`] as a type, for [`Conv16`], [`Conv`] and [`Conv64`].
pub trait ProductKind: 'static {
    /// The kind.
    const KIND: Kind;
}

macro_rules! kinds {
    ($($kind:ident),*) => {$(
        #[doc = concat!("[`Kind::", stringify!($kind), "`] as a type.")]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $kind;

        impl ProductKind for $kind {
            const KIND: Kind = Kind::$kind;
        }
    )*};
}

kinds!(Tft, Linear, Cyclic, Negacyclic);

/// The generic parameters of a `Conv`.
pub trait Parameters {
    type Word: Word;
    const RECIPE: Recipe;
}

macro_rules! parameters {
    ($($name:ident: $word:ty),*) => {$(
        pub struct $name<const N: usize, const P: $word, K>(PhantomData<K>);

        impl<const N: usize, const P: $word, K: ProductKind> Parameters for $name<N, P, K> {
            type Word = $word;
            const RECIPE: Recipe = Recipe::new(K::KIND, N, P as u64);
        }
    )*};
}

parameters!(Short: u16, Narrow: u32, Wide: u64);

// The compiler adds a note to its error for each macro and each call around the panic, so there are none.
impl<S: Parameters> Source for S {
    type Instance = Multiplier<S::Word>;
    const CHECK: () = if let Some(fault) = fault(S::RECIPE) {
        panic!("{}", fault.as_str())
    };

    #[inline]
    fn instance() -> &'static Multiplier<S::Word> {
        registered(S::RECIPE)
    }
}

/// Why there is no such kernel, and what would work.
const fn fault(Recipe { kind, len, modulus, .. }: Recipe) -> Option<Message> {
    let template = if len == 0 || len > MAX_LEN {
        "Conv<N, P>: N = $N, but it must be from 1 to 2^30"
    } else if inner_product(kind, len).1 > MAX_LEN {
        "Conv<N, P>: N = $N, but past 2^29 the N of a ring must be a power of two"
    } else if modulus == 2 || !modular::is_prime(modulus) {
        "Conv<N, P>: P = $P is no odd prime
use `Plan`, which takes any modulus from 2"
    } else if !support::supports(kind, len, modulus) {
        "Conv<N, P>: P = $P lacks the roots of unity that N = $N needs
\
         use `Plan`, or `conv!` with `modulus = $P`; or a prime from `modpoly primes`"
    } else {
        return None;
    };
    Some(Message::new(template, len as u64, modulus))
}

/// Text with numbers in it. A constant cannot call `format!`.
struct Message {
    bytes: [u8; 256],
    len: usize,
}

impl Message {
    /// The template, with the numbers in the places of `$N` and `$P`.
    const fn new(template: &str, n: u64, p: u64) -> Self {
        let (mut message, mut rest) = (Self { bytes: [0; 256], len: 0 }, template.as_bytes());
        loop {
            rest = match rest {
                [b'$', name, rest @ ..] => {
                    message.push_number(if *name == b'N' { n } else { p });
                    rest
                }
                [byte, rest @ ..] => {
                    message.push(*byte);
                    rest
                }
                [] => return message,
            };
        }
    }

    const fn push(&mut self, byte: u8) {
        self.bytes[self.len] = byte;
        self.len += 1;
    }

    const fn push_number(&mut self, number: u64) {
        if number >= 10 {
            self.push_number(number / 10);
        }
        self.push(b'0' + (number % 10) as u8);
    }

    const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => unreachable!(),
        }
    }
}

/// A link in a chain of multipliers, which only ever grows.
struct Link {
    multiplier: Box<dyn Any + Send + Sync>,
    next: Lazy<Link>,
}

/// A generic type cannot own a static, so the instances live in one hash table.
#[inline]
fn registered<W: Word>(recipe: Recipe) -> &'static Multiplier<W> {
    static CHAINS: [Lazy<Link>; 61] = [const { Lazy::new() }; 61];
    let mut slot =
        &CHAINS[((recipe.modulus ^ (recipe.len as u64) << 2 ^ recipe.kind as u64) % 61) as usize];
    loop {
        let link = slot.get(|| Link {
            multiplier: Box::new(Multiplier::<W>::general(recipe)),
            next: Lazy::new(),
        });
        match link.multiplier.downcast_ref::<Multiplier<W>>() {
            Some(multiplier) if multiplier.is_for(&recipe) => return multiplier,
            _ => slot = &link.next,
        }
    }
}
