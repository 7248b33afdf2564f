//! Safe code can neither have the pointers of a call followed, nor skip the checks of the public types.

use modpoly::__private::Recipe;
use modpoly::__private::lanes::abi::{Call, Code, Needs};

fn ask(code: &Code, call: &Call) {
    (code.needs)(call, &mut Needs::default());
}

fn assemble<W: modpoly::Word>(recipe: Recipe) {
    W::assemble_general(recipe);
}

fn main() {
    let _ = (ask, assemble::<u32>);
}
