#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| cutline_fuzz::netlist(bytes, Some(netlist_io::Format::EdgeList)));
