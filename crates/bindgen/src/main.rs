//! Does what `wasm-bindgen --target web --omit-default-module-path` does. The whole command also holds a web server and
//! a client for its runner of tests, which take most of the time that it needs to compile.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder, name] = &std::env::args().collect::<Vec<_>>()[..] else {
        bail!("give the compiled module, the folder for its bindings, and their name");
    };
    Bindgen::new()
        .input_path(module)
        .out_name(name)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .generate(folder)
}
