//! Links with cortex-m-rt's script, which reads the HAL's `memory.x`.

fn main() {
    println!("cargo::rustc-link-arg-bins=--nmagic");
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
}
