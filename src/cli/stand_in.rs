//! Lets the unit tests' program stand in for the command, so that `scripts/test` optimises the crate only once.

use signal_hook::consts::SIGPIPE;

ctor::declarative::ctor! {
    /// A copy named `pppolar` runs the command, and ends before the tests would start.
    #[ctor(unsafe)]
    fn run_as_the_command() {
        if std::env::current_exe().is_ok_and(|program| program.ends_with("pppolar")) {
            // Rust sees to this only just before `main`.
            signal_hook::flag::register(SIGPIPE, std::sync::Arc::default()).expect("SIGPIPE can be caught");
            std::process::exit(super::run_with(std::env::args_os()).into());
        }
    }
}
