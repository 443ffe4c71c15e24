#![allow(missing_docs)]
use bnb_core::*; use hypergraph::*; use std::time::*;
fn main(){ let a:Vec<String>=std::env::args().collect();
 let n=netlist_io::Reader::new().read(&a[1]).unwrap().netlist; let p=Problem::new(&n,&if a[2]=="1.5"{Balance::Epsilon("0.03".parse().unwrap())}else{Balance::UbFactor(a[2].parse().unwrap())}).unwrap();
 let target:u64=a[4].parse().unwrap(); let t=Instant::now(); let stop=Stop::new().within(Duration::from_secs_f64(a[3].parse().unwrap()));
 let pack=std::env::var("PACK").is_ok();
 let mut s=Snapshot::default(); s.target=Some(target); s.open=vec![vec![]];
 let mut search=Search::resume(&p,&Options::new().bound(if pack{Bound::Packing}else{Bound::Spreading}),&s).unwrap();
 if !pack{let mut root=spreading_bound::Spreading::new(spreading_bound::Network::new(&p)); root.advance(300,&stop); search.offer_spreading(&root);}
 while search.statistics().rounds==0&&!stop.is_due(){search.advance(200,&stop)}
 let st=search.statistics(); if st.rounds>0{print!("[{}n {}e {:.2}s] ",st.nodes,search.effort(),t.elapsed().as_secs_f64())}else{print!("[{}n {:.4}] ",st.nodes,st.ruled_out)} }
