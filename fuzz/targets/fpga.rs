#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| cutline_fuzz::fpga_nets(bytes));
