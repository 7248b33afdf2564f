//! `tfhe-ntt`: negacyclic products, which are linear ones where the operands are padded.

use crate::{Aligned, Peer, Task};

macro_rules! peer {
    ($name:ident, $module:ident, $word:ty) => {
        struct $name {
            plan: tfhe_ntt::$module::Plan,
            operands: [Vec<$word>; 2],
            buffers: [Aligned<$word>; 2],
            /// If not, a run is one forward transform, in place.
            multiplies: bool,
        }

        impl $name {
            fn boxed(task: &Task, multiplies: bool) -> Option<Box<dyn Peer>> {
                let plan = tfhe_ntt::$module::Plan::try_new(task.size, task.modulus as $word)?;
                let operands = task
                    .operands
                    .map(|operand| operand.iter().map(|&x| x as $word).collect::<Vec<_>>());
                let mut buffers = [Aligned::new(task.size), Aligned::new(task.size)];
                buffers[0].fill_from(&operands[0]);
                Some(Box::new(Self { plan, operands, buffers, multiplies }))
            }
        }

        impl Peer for $name {
            fn run(&mut self) {
                let [a, b] = &mut self.buffers;
                if !self.multiplies {
                    return self.plan.fwd(a.get_mut());
                }
                self.plan.fwd(a.fill_from(&self.operands[0]));
                self.plan.fwd(b.fill_from(&self.operands[1]));
                self.plan.mul_assign_normalize(a.get_mut(), b.get());
                self.plan.inv(a.get_mut());
            }

            fn result(&self) -> Vec<u64> {
                self.buffers[0].get().iter().map(|&x| x as _).collect()
            }
        }
    };
}

peer!(Narrow, prime32, u32);
peer!(Wide, prime64, u64);

pub fn new(task: &Task, multiplies: bool) -> Option<Box<dyn Peer>> {
    if task.modulus >> 32 == 0 {
        Narrow::boxed(task, multiplies)
    } else {
        Wide::boxed(task, multiplies)
    }
}
