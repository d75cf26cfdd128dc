//! Finds the third-party 5G NR test vectors, so that their tests show as ignored where they are absent.

fn main() {
    // The vector kernels are most of the compile time. This keeps AVX-512's, and leaves the rest to the scalar decoder.
    println!("cargo::rustc-check-cfg=cfg(quick_build)");
    println!("cargo::rerun-if-env-changed=PPPOLAR_QUICK_BUILD");
    if std::env::var_os("PPPOLAR_QUICK_BUILD").is_some() {
        println!("cargo::rustc-cfg=quick_build");
    }

    println!("cargo::rustc-check-cfg=cfg(nr_vectors)");
    println!("cargo::rerun-if-env-changed=PPPOLAR_NR_VECTORS");
    let folder = std::env::var("PPPOLAR_NR_VECTORS").unwrap_or_else(|_| "../shared/nr".into());
    let found = std::fs::canonicalize(folder).ok().filter(|folder| folder.is_dir());
    if let Some(folder) = found {
        println!("cargo::rerun-if-changed={}", folder.display());
        println!("cargo::rustc-cfg=nr_vectors");
        println!("cargo::rustc-env=PPPOLAR_NR_DIR={}", folder.display());
    }
}
