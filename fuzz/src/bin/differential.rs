#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hxrig_fuzz::differential(bytes));
