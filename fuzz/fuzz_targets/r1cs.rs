//! Any bytes after the mark of an `.r1cs` file: they are refused with a cause, or the signals are variables.

#![no_main]

use escalier::{Budget, System, SystemFile};

fn read(bytes: &[u8]) -> escalier::Result<()> {
    let file = SystemFile::from_bytes([b"r1cs", bytes].concat())?.with_symbols(&String::from_utf8_lossy(bytes));
    let system = System::from_file(&file, file.field()?, &Budget::new())?;
    if let Some(signals) = file.signals() {
        assert!(signals.inputs.iter().chain(&signals.outputs).all(|&signal| signal < system.names().len()));
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = read(bytes) {
        assert!(!error.to_string().is_empty());
    }
});
