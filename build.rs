//! Lists the RTL to embed. For developers' builds, chooses the vector kernels and finds the 5G NR test vectors.

const ENDINGS: [&str; 9] = [".sv", ".svh", ".vlt", ".cpp", ".c", ".h", ".py", ".m", ".tcl"];

fn main() {
    choose_kernels();
    note_optimisation();
    find_nr_vectors();
    ["dut", "tb", "dpi", "cocotb", "uvm", "mex", "fusesoc"].into_iter().for_each(list_rtl);
}

/// Writes the names and texts of a folder of `rtl_tb` as a Rust expression, for `embed!`.
fn list_rtl(folder: &str) {
    println!("cargo::rerun-if-changed=rtl_tb/{folder}");
    let entries = std::fs::read_dir(format!("rtl_tb/{folder}")).expect("the package holds rtl_tb");
    let mut names = Vec::from_iter(entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()));
    let is_source = |name: &String| ENDINGS.iter().any(|end| name.ends_with(end));
    names.retain(|name| is_source(name) && !name.starts_with('.'));
    names.sort();
    let entry =
        |name| format!(r#"("{name}", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/rtl_tb/{folder}/{name}"))),"#);
    let out = std::path::Path::new(&std::env::var_os("OUT_DIR").expect("cargo sets it")).join(format!("{folder}.rs"));
    std::fs::write(out, format!("&[{}]", String::from_iter(names.iter().map(entry)))).expect("OUT_DIR is writable");
}

/// The vector kernels are much of the compile time. A quick build keeps the widest that this machine runs, and leaves
/// the rest to the scalar decoder.
fn choose_kernels() {
    println!("cargo::rustc-check-cfg=cfg(quick_build, has_avx512)");
    println!("cargo::rerun-if-env-changed=PPPOLAR_QUICK_BUILD");
    if std::env::var_os("PPPOLAR_QUICK_BUILD").is_none() || !cfg!(target_arch = "x86_64") {
        return;
    }
    println!("cargo::rustc-cfg=quick_build");
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512vbmi2") {
        println!("cargo::rustc-cfg=has_avx512");
    }
}

/// A crate that depends on this one compiles it under its own profile.
fn note_optimisation() {
    println!("cargo::rustc-check-cfg=cfg(unoptimised)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
    }
}

/// Their tests show as ignored where the third-party vectors are absent.
fn find_nr_vectors() {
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
