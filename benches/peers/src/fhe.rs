//! The rings and the scalers of `fhe-math`. The first operand holds the primes, and the second the polynomials.
//!
//! The task's modulus counts the primes of `Q`. Any others make up the larger basis of a BFV multiplication.

use crate::{Peer, Task};
use fhe_math::rns::ScalingFactor;
use fhe_math::rq::Representation::{self, Ntt, PowerBasis};
use fhe_math::rq::scaler::Scaler;
use fhe_math::rq::traits::TryConvertFrom;
use fhe_math::rq::{Context, Poly, SubstitutionExponent};
use std::sync::{Arc, Mutex};

/// The plaintext modulus, and the exponent of the automorphism, that the report takes.
const PLAINTEXT: u64 = 65537;
const EXPONENT: usize = 5;

/// Makes the outputs from the inputs. A job that works in place finds the first input there after a reset.
type Job = Box<dyn Fn(&[Poly], &mut Vec<Poly>)>;

struct Fhe {
    inputs: Vec<Poly>,
    outputs: Vec<Poly>,
    job: Job,
}

/// A context has the tables of all its shorter ones too, and takes seconds to make. So the last two stay.
fn context(primes: &[u64], degree: usize) -> Option<Arc<Context>> {
    static KEPT: Mutex<Vec<(usize, Arc<Context>)>> = Mutex::new(Vec::new());
    let mut kept = KEPT.lock().ok()?;
    if let Some(known) = kept.iter().find(|known| known.0 == degree && known.1.moduli() == primes) {
        return Some(known.1.clone());
    }
    kept.truncate(1);
    kept.insert(0, (degree, Context::new_arc(primes, degree).ok()?));
    Some(kept[0].1.clone())
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    let name = name.strip_prefix("fhe ")?;
    let [primes, words] = task.operands;
    let small = context(&primes[..task.modulus as usize], task.size)?;
    let large = context(primes, task.size)?;
    let up = Scaler::new(&small, &large, ScalingFactor::one()).ok()?;
    let down = ScalingFactor::new(&PLAINTEXT.into(), small.modulus());
    let down = Scaler::new(&large, &small, down).ok()?;
    let exponent = SubstitutionExponent::new(&small, EXPONENT).ok()?;
    let substitute: Job = Box::new(move |x, out| out[0] = x[0].substitute(&exponent).unwrap());
    let (context, representation, job): (&Arc<Context>, Representation, Job) = match name {
        "extend" => (&small, PowerBasis, Box::new(move |x, out| out[0] = x[0].scale(&up).unwrap())),
        "scale" => {
            (&large, PowerBasis, Box::new(move |x, out| out[0] = x[0].scale(&down).unwrap()))
        }
        "rescale" => (&small, PowerBasis, Box::new(|_, out| out[0].switch_down().unwrap())),
        "pointwise" => (&small, Ntt, Box::new(|x, out| out[0] *= &x[1])),
        "automorphism" => (&small, PowerBasis, substitute),
        "automorphism transformed" => (&small, Ntt, substitute),
        "bfv" => (&small, PowerBasis, Box::new(move |x, out| *out = multiply(x, &up, &down))),
        _ => return None,
    };
    let poly =
        |words: &[u64]| Poly::try_convert_from(words.to_vec(), context, false, representation).ok();
    let inputs =
        words.chunks(context.moduli().len() * task.size).map(poly).collect::<Option<_>>()?;
    let mut peer = Fhe { inputs, outputs: Vec::new(), job };
    peer.reset();
    Some(Box::new(peer))
}

/// Two ciphertexts of two polynomials to one of three, from coefficients to coefficients.
fn multiply(inputs: &[Poly], up: &Scaler, down: &Scaler) -> Vec<Poly> {
    let [a0, mut a1, mut b0, b1] = [0, 1, 2, 3].map(|index| {
        let mut poly = inputs[index].scale(up).unwrap();
        poly.change_representation(Ntt);
        poly
    });
    let (low, mut middle) = (&a0 * &b0, a0);
    middle *= &b1;
    b0 *= &a1;
    middle += &b0;
    a1 *= &b1;
    let scaled = [low, middle, a1].map(|mut poly| {
        poly.change_representation(PowerBasis);
        poly.scale(down).unwrap()
    });
    scaled.into()
}

impl Peer for Fhe {
    fn reset(&mut self) {
        self.outputs = vec![self.inputs[0].clone()];
    }

    fn run(&mut self) {
        (self.job)(&self.inputs, &mut self.outputs);
    }

    fn result(&self) -> Vec<u64> {
        self.outputs.iter().flat_map(Vec::<u64>::from).collect()
    }
}
