//! Decodes a Reed-Solomon word with errors, by Gao's algorithm.
//!
//! A message is a polynomial of `k` coefficients, and its code word has its values at `n` points. Any
//! `(n - k) / 2` wrong values can be put right.

use modpoly_algebra::{Error, PolyRing};

/// The message of `k` coefficients that is near enough to the received word, if there is one.
fn decode(
    ring: &PolyRing<u32>,
    points: &[u32],
    received: &[u32],
    k: usize,
) -> Result<Option<Vec<u32>>, Error> {
    // Let `locator` vanish at the points with errors. Then `locator * through` equals
    // `locator * message` at all points, and Euclid's algorithm finds that pair of low degrees.
    let (vanishing, through) = (ring.from_roots(points)?, ring.interpolate(points, received)?);
    let bound = (points.len() + k).div_ceil(2);
    let (multiple, _, locator) = ring.partial_xgcd(&vanishing, &through, bound)?;
    let (mut message, remainder) = ring.div_rem(&multiple, &locator)?;
    if !remainder.is_empty() || message.len() > k {
        return Ok(None);
    }
    message.resize(k, 0);
    Ok(Some(message))
}

fn main() -> Result<(), Error> {
    let (ring, text) = (PolyRing::new(257)?, "A third of this word was wrong.");
    let message: Vec<u32> = text.bytes().map(u32::from).collect();
    let points: Vec<u32> = (0..3 * message.len() as u32).collect();
    let mut word = ring.evaluate(&message, &points)?;
    word.iter_mut().step_by(3).for_each(|value| *value += 100);

    let decoded = decode(&ring, &points, &word, message.len())?.expect("the errors are few enough");
    assert_eq!(decoded, message);
    println!("{}", String::from_iter(decoded.iter().map(|&byte| char::from(byte as u8))));

    word[1] += 1;
    assert_eq!(decode(&ring, &points, &word, message.len())?, None, "one more error is too many");
    Ok(())
}
