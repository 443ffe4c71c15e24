//! What is written reads back the same.

use hypergraph::testing::random_problem;
use hypergraph::{CellId, Netlist, NetlistBuilder, Partition, Side};
use netlist_io::{Format, Reader, losses, read_fixed, read_partition, write_netlist, write_partition};
use proptest::prelude::*;

fn round_trip(netlist: &Netlist, format: Format) -> Netlist {
    let mut text = Vec::new();
    write_netlist(&mut text, netlist, format).unwrap();
    Reader::new().format(format).read_stream("text", &text[..]).unwrap().netlist
}

fn sizes(netlist: &Netlist) -> Vec<[u64; 2]> {
    netlist.graph().cells().map(|cell| Side::BOTH.map(|side| netlist.size(cell, side))).collect()
}

fn partition(bits: usize, cells: usize) -> Partition {
    Partition::new((0..cells).map(|cell| Side::BOTH[bits >> cell & 1]).collect())
}

proptest! {
    #[test]
    fn a_netlist_is_kept_unless_a_loss_is_declared(seed in prop_oneof![1 => Just(17332803532120429320), 30 => any::<u64>()]) {
        let (netlist, _) = random_problem(seed, 14);
        for format in [Format::Ubc, Format::Hmetis, Format::Nthu, Format::MatrixMarket] {
            let again = round_trip(&netlist, format);
            // hMETIS and a matrix have no way to write a net without cells.
            let nets = |netlist: &Netlist| {
                let all = netlist.graph().nets().map(|net| (netlist.graph().weight(net), netlist.graph().pins(net).to_vec()));
                all.filter(|net| matches!(format, Format::Ubc | Format::Nthu) || !net.1.is_empty()).collect::<Vec<_>>()
            };
            let is_same = nets(&again) == nets(&netlist) && sizes(&again) == sizes(&netlist);
            // The only weight that is lost may be that of such a net.
            let has_left_nets_out = nets(&netlist).len() < netlist.graph().net_count();
            prop_assert!(is_same == losses(&netlist, format).is_empty() || is_same && has_left_nets_out);
        }
    }

    #[test]
    fn a_graph_keeps_every_cut(edges in prop::collection::vec((0..9usize, 0..9usize, 0..3u64), 0..14), size in 0..3u64, bits: usize) {
        let mut builder = NetlistBuilder::new();
        builder.add_unit_cells(8).unwrap();
        builder.add_cell("", [size; 2]).unwrap();
        for &(a, b, weight) in &edges {
            builder.add_net("", weight, [a, b].map(CellId::new)).unwrap();
        }
        let netlist = builder.build();
        let (again, partition) = (round_trip(&netlist, Format::Metis), partition(bits, 9));
        prop_assert_eq!((partition.cut(again.graph()), sizes(&again)), (partition.cut(netlist.graph()), sizes(&netlist)));
    }

    #[test]
    fn partitions_and_fix_files_survive_any_names(names in prop::collection::vec("A|B|NET|cut_size|CutSize|G1|G2|DieB|UCLA|[a1{} #%/é;=:]{1,3}", 1..8), bits: usize) {
        let mut builder = NetlistBuilder::new();
        let cells: Vec<CellId> = names.iter().map(|name| builder.add_cell(name, [1, 1]).unwrap()).collect();
        builder.add_net(&names[0], 1, cells).unwrap();
        let (netlist, partition, file) = (builder.build(), partition(bits, names.len()), tempfile::NamedTempFile::new().unwrap());
        prop_assert!(round_trip(&netlist, Format::Nthu).graph() == netlist.graph());
        for format in Format::ALL.iter().map(Some).chain([None]) {
            let out = std::fs::File::create(&file).unwrap();
            match format {
                Some(&format) => write_partition(out, &netlist, &partition, format).unwrap(),
                None => netlist_io::write_by_name(out, &netlist, &partition).unwrap(),
            }
            let read = read_partition(&file, &netlist).unwrap();
            prop_assert_eq!((read.partition.as_ref(), read.faults.len()), (Some(&partition), 0));
        }
        let fixed: Vec<_> = (0..names.len()).map(|cell| Side::from_index(bits >> (2 * cell) & 3)).collect();
        #[allow(deprecated)]
        netlist_io::write_fixed(std::fs::File::create(&file).unwrap(), &fixed).unwrap();
        prop_assert_eq!(read_fixed(&file, names.len()).unwrap(), fixed);
    }
}

#[test]
fn an_austin_result_with_one_number_on_each_side_is_no_list_of_sides() {
    let (netlist, file) = (Netlist::from_nets(2, [[0, 1]]).unwrap(), tempfile::NamedTempFile::new().unwrap());
    write_partition(std::fs::File::create(&file).unwrap(), &netlist, &partition(1, 2), Format::Austin)
        .unwrap();
    assert_eq!(read_partition(&file, &netlist).unwrap().partition, Some(partition(1, 2)));
}
