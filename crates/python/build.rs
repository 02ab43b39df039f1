//! Lets a plain `cargo build` link the module on macOS, where symbols that the interpreter supplies must be allowed.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
