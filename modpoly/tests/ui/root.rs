use modpoly::moddft;

fn main() {
    let k = moddft!(L = 8, prime = 17, root = 4);
    println!("{}", k.plan());
    let _ = moddft!(L = 8, prime = 17, root = 0);
    let _ = moddft!(negacyclic, L = 256, prime = 3329, root = 3);
    let _ = moddft!(negacyclic, L = 4096, prime = 3329);
    let _ = moddft!(L = 256, prime = 8380417, root = 1753);
}
