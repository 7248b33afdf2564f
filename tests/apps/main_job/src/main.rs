//! The main job, in an application with nothing else.

use modpoly::conv;

fn main() -> Result<(), modpoly::Error> {
    let k = conv!(tft, L = 4096, prime = 0x7e00001);
    let c = k.mul(&[2; 2000], &[3; 2000])?;
    assert!((0..3999).all(|degree| c[degree as usize] == 6 * (degree + 1).min(3999 - degree)));
    println!("main job: correct on {} with {}", k.simd(), k.plan());
    Ok(())
}
