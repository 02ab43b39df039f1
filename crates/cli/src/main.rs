//! The `tersa` command.

use std::process::ExitCode;

use tersa_cli::internal::Candid;

#[global_allocator]
static ALLOCATOR: Candid = Candid;

fn main() -> ExitCode {
    tersa_cli::main(std::env::args_os().collect()).into()
}
