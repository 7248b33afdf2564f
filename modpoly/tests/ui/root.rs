use modpoly::moddft;

fn main() {
    let k = moddft!(L = 8, prime = 17, root = 4);
    println!("{}", k.plan());
    let _ = moddft!(L = 8, prime = 17, root = 0);
}
