//! Products beside the user's own use of rayon, and where no pool can be had.

use crate::product::Product;
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use std::cell::RefCell;
use std::thread;

cases! {
    no_thread_can_start with "RUST_MIN_STACK" = "1125899906842624",
    no_thread_can_start_and_the_user_has_tried with "RUST_MIN_STACK" = "1125899906842624",
    the_users_global_pool_failed_to_start,
    a_parallel_loop_holds_a_borrow_across_a_product with "RAYON_NUM_THREADS" = "8",
    the_global_pool_is_the_users_if_they_build_it_first,
    the_first_large_product_starts_the_global_pool,
    a_product_in_the_destructor_of_a_thread_local,
}

fn no_thread_can_start() {
    assert!(thread::Builder::new().spawn(|| ()).is_err());
    let product = Product::large();
    product.check();
    product.check_batch(2);
}

fn no_thread_can_start_and_the_user_has_tried() {
    assert!(ThreadPoolBuilder::new().build_global().is_err());
    no_thread_can_start();
}

/// Rayon tells of this only by a panic, which must stay on the thread that asked.
fn the_users_global_pool_failed_to_start() {
    std::panic::set_hook(Box::new(|panic| {
        if thread::current().name() != Some("modpoly") {
            eprintln!("{panic}");
        }
    }));
    let refuse = |_| Err(std::io::ErrorKind::WouldBlock.into());
    assert!(ThreadPoolBuilder::new().spawn_handler(refuse).build_global().is_err());
    let product = Product::medium();
    product.check();
    product.check_batch(2);
}

fn a_parallel_loop_holds_a_borrow_across_a_product() {
    thread_local!(static BUFFERS: RefCell<Option<[Vec<u32>; 2]>> = const { RefCell::new(None) });
    let product = Product::medium();
    for _ in 0..10 {
        (0..24).into_par_iter().for_each(|_| {
            BUFFERS.with_borrow_mut(|buffers| {
                product.check_into(buffers.get_or_insert_with(|| product.buffers()))
            })
        });
    }
}

fn the_global_pool_is_the_users_if_they_build_it_first() {
    // Neither `threads = 1` nor a product inside another pool starts it.
    let product = Product::medium();
    ThreadPoolBuilder::new().build().unwrap().install(|| product.check());
    ThreadPoolBuilder::new().num_threads(3).build_global().unwrap();
    product.check();
    assert_eq!(rayon::current_num_threads(), 3);
}

fn the_first_large_product_starts_the_global_pool() {
    Product::large().check();
    assert!(ThreadPoolBuilder::new().build_global().is_err());
    assert_eq!(rayon::current_num_threads(), 4);
}

fn a_product_in_the_destructor_of_a_thread_local() {
    struct CheckOnDrop(Product);

    impl Drop for CheckOnDrop {
        fn drop(&mut self) {
            self.0.check();
        }
    }

    // It is made before the scheduler's own thread-local values, and so as a rule dropped after.
    thread_local!(static LAST: CheckOnDrop = CheckOnDrop(Product::medium()));
    thread::spawn(|| LAST.with(|last| last.0.check())).join().unwrap();
}
