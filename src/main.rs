//! The `hxrig` command.

/// With musl's own allocator, a reduction on several threads takes three times as long.
#[cfg(target_env = "musl")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    hxrig::run()
}
