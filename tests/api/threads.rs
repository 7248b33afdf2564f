//! Kernels inside the caller's own threads.

use modpoly::{Plan, conv};
use modpoly_workspace::inputs::{Fill, Random};
use modpoly_workspace::oracle::Ring;
use rayon::prelude::*;
use std::sync::{Barrier, Mutex};
use std::thread::{ThreadId, current};

const P: u32 = 998244353;

fn operands(len: usize) -> [Vec<u32>; 2] {
    [1, 2].map(|seed| Random(seed).operand(len, P, Fill::Unreduced))
}

#[test]
fn many_threads_may_make_the_first_call_at_once() {
    let (k, start) = (conv!(tft, L = 1 << 18, prime = 998244353, simd = avx2), Barrier::new(12));
    std::thread::scope(|scope| {
        for thread in 0..12 {
            let start = &start;
            scope.spawn(move || {
                let [a, b] = operands(50 << thread);
                start.wait();
                Ring::linear(P.into()).verify(&a, &b, &k.mul(&a, &b).unwrap()).unwrap();
            });
        }
    });
}

#[test]
fn every_thread_count_gives_the_same_bits_inside_a_parallel_loop() {
    let [a, b] = operands(100_000);
    let plan = || Plan::new(P, 1 << 18).unwrap();
    let expected = [100, 100_000].map(|len| plan().with_threads(1).mul(&a, &b[..len]).unwrap());
    for pool_size in [1, 3, 8] {
        let (pool, plan) =
            (rayon::ThreadPoolBuilder::new().num_threads(pool_size).build().unwrap(), plan());
        let agrees = |threads: usize| {
            [100, 100_000].map(|len| plan.clone().with_threads(threads).mul(&a, &b[..len]).unwrap())
                == expected
        };
        assert!(pool.install(|| (0..10).into_par_iter().all(agrees)));
    }
}

#[test]
fn a_batch_equals_its_products() {
    let (plan, [a, b]) = (Plan::new(P, 4096).unwrap(), operands(2048));
    let pairs: Vec<_> = (0..200).map(|index| (&a[..index * 10], &b[index..])).collect();
    let expected: Vec<_> = pairs.iter().map(|(a, b)| plan.mul(a, b).unwrap()).collect();
    assert!(plan.mul_batch(&pairs).unwrap() == expected);
}

#[test]
fn a_batch_reads_each_operand_once_and_on_the_calling_thread() {
    struct Operand(Vec<u32>, Mutex<Vec<ThreadId>>);

    impl AsRef<[u32]> for Operand {
        fn as_ref(&self) -> &[u32] {
            self.1.lock().unwrap().push(current().id());
            &self.0
        }
    }

    let pairs: Vec<_> =
        (0..200).map(|_| (Operand(vec![1; 2048], Mutex::default()), [1; 2048])).collect();
    assert_eq!(Plan::new(P, 4096).unwrap().mul_batch(&pairs).unwrap()[199][2047], 2048);
    assert!(pairs.iter().all(|(operand, _)| *operand.1.lock().unwrap() == [current().id()]));
}
