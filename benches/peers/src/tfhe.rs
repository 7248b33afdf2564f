//! `tfhe-ntt`: negacyclic products, which are linear ones where the operands are padded.

use crate::{Aligned, Peer, Task};

/// What a run does. The transforms work in place, and the inverse does not scale.
enum Job {
    Product,
    Forward,
    Inverse,
    /// Makes a plan, and takes both transforms with it.
    Plan,
}

macro_rules! peer {
    ($name:ident, $module:ident, $word:ty) => {
        struct $name {
            plan: tfhe_ntt::$module::Plan,
            operands: [Vec<$word>; 2],
            buffers: [Aligned<$word>; 2],
            job: Job,
        }

        impl $name {
            fn boxed(task: &Task, job: Job) -> Option<Box<dyn Peer>> {
                let plan = tfhe_ntt::$module::Plan::try_new(task.size, task.modulus as $word)?;
                let operands = task
                    .operands
                    .map(|operand| operand.iter().map(|&x| x as $word).collect::<Vec<_>>());
                let mut buffers = [Aligned::new(task.size), Aligned::new(task.size)];
                buffers[0].fill_from(&operands[0]);
                Some(Box::new(Self { plan, operands, buffers, job }))
            }
        }

        impl Peer for $name {
            fn run(&mut self) {
                let [a, b] = &mut self.buffers;
                match self.job {
                    Job::Forward => return self.plan.fwd(a.get_mut()),
                    Job::Inverse => return self.plan.inv(a.get_mut()),
                    Job::Plan => {
                        let (size, prime) = (self.plan.ntt_size(), self.plan.modulus());
                        let plan = tfhe_ntt::$module::Plan::try_new(size, prime)
                            .expect("it was made before");
                        plan.fwd(a.get_mut());
                        return plan.inv(a.get_mut());
                    }
                    Job::Product => {}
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

/// A product modulo 2 to the width of the word.
struct Wrapping<W> {
    multiply: Multiply<W>,
    operands: [Vec<W>; 2],
    out: Vec<W>,
}

type Multiply<W> = Box<dyn Fn(&mut [W], &[W], &[W])>;

impl<W: Copy + Into<u64>> Peer for Wrapping<W> {
    fn run(&mut self) {
        (self.multiply)(&mut self.out, &self.operands[0], &self.operands[1]);
    }

    fn result(&self) -> Vec<u64> {
        self.out.iter().map(|&x| x.into()).collect()
    }
}

macro_rules! wrapping {
    ($task:ident, $module:ident, $word:ty) => {{
        let plan = tfhe_ntt::$module::Plan32::try_new($task.size)?;
        Some(Box::new(Wrapping::<$word> {
            multiply: Box::new(move |out, a, b| plan.negacyclic_polymul(out, a, b)),
            operands: $task.operands.map(|operand| operand.iter().map(|&x| x as $word).collect()),
            out: vec![0; $task.size],
        }))
    }};
}

pub fn new(name: &str, task: &Task) -> Option<Box<dyn Peer>> {
    let job = match name {
        "tfhe" => Job::Product,
        "tfhe forward" => Job::Forward,
        "tfhe inverse" => Job::Inverse,
        "tfhe plan" => Job::Plan,
        "tfhe native32" => return wrapping!(task, native32, u32),
        "tfhe native64" => return wrapping!(task, native64, u64),
        _ => return None,
    };
    if task.modulus >> 32 == 0 { Narrow::boxed(task, job) } else { Wide::boxed(task, job) }
}
