//! Plonky3: a cyclic product, with the operands in its Montgomery form beforehand.
//!
//! [`with_kernels`] calls the vectorised kernels under its `RecursiveDft` directly, which spares it
//! all transposes and bit reversals. [`with_dft`] goes through that type's usual interface.

use crate::{Aligned, Peer, Task};
use p3_baby_bear::BabyBear;
use p3_dft::TwoAdicSubgroupDft;
use p3_field::{Field, PackedValue, PrimeCharacteristicRing, PrimeField64};
use p3_monty_31::dft::RecursiveDft;

type Packed = <BabyBear as Field>::Packing;

struct Cyclic {
    roots: Vec<Vec<BabyBear>>,
    inverse_roots: Vec<Vec<BabyBear>>,
    scale: BabyBear,
    operands: [Vec<BabyBear>; 2],
    buffers: [Aligned<BabyBear>; 2],
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    match name {
        "plonky3 kernels" => Some(with_kernels(task)),
        "plonky3 dft" => Some(with_dft(task)),
        _ => None,
    }
}

fn with_kernels(task: &Task) -> Box<dyn Peer> {
    let roots = BabyBear::roots_of_unity_table(task.size);
    let inverses = |level: &Vec<BabyBear>| level[1].inverse().powers().take(level.len()).collect();
    Box::new(Cyclic {
        inverse_roots: roots.iter().map(inverses).collect(),
        roots,
        scale: BabyBear::from_usize(task.size).inverse(),
        operands: operands(task),
        buffers: [Aligned::new(task.size), Aligned::new(task.size)],
    })
}

impl Peer for Cyclic {
    fn run(&mut self) {
        for (buffer, operand) in self.buffers.iter_mut().zip(&self.operands) {
            BabyBear::forward_fft(buffer.fill_from(operand), &self.roots);
        }
        let ([a, b], scale) = (&mut self.buffers, Packed::from(self.scale));
        for (a, &b) in
            Packed::pack_slice_mut(a.get_mut()).iter_mut().zip(Packed::pack_slice(b.get()))
        {
            *a *= b * scale;
        }
        BabyBear::backward_fft(a.get_mut(), &self.inverse_roots);
    }

    fn result(&self) -> Vec<u64> {
        self.buffers[0].get().iter().map(PrimeField64::as_canonical_u64).collect()
    }
}

fn operands(task: &Task) -> [Vec<BabyBear>; 2] {
    task.operands.map(|operand| operand.iter().map(|&x| BabyBear::from_u64(x)).collect())
}

struct ByInterface {
    dft: RecursiveDft<BabyBear>,
    operands: [Vec<BabyBear>; 2],
    out: Vec<BabyBear>,
}

fn with_dft(task: &Task) -> Box<dyn Peer> {
    Box::new(ByInterface {
        dft: RecursiveDft::new(task.size),
        operands: operands(task),
        out: Vec::new(),
    })
}

impl Peer for ByInterface {
    fn run(&mut self) {
        let [mut a, b] = self.operands.clone().map(|operand| self.dft.dft(operand));
        Packed::pack_slice_mut(&mut a)
            .iter_mut()
            .zip(Packed::pack_slice(&b))
            .for_each(|(a, &b)| *a *= b);
        self.out = self.dft.idft(a);
    }

    fn result(&self) -> Vec<u64> {
        self.out.iter().map(PrimeField64::as_canonical_u64).collect()
    }
}
