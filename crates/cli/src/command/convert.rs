//! `cutline convert`.

use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use crate::command::args::Convert;
use crate::command::exit::Exit;
use crate::command::input::Input;
use crate::command::outputs;
use crate::command::terminal::note;
use crate::netlist_io::{self, Format, Loss, MatrixModel, gzip};

pub fn run(args: &Convert) -> anyhow::Result<Exit> {
    let named = Format::from_path(&args.output);
    let format = args.to.or(named).with_context(|| {
        format!("{}: the name does not say which format to write\n  help: name one with `--to`, such as `--to hmetis`", args.output.display())
    })?;
    let input = Input::read(&args.input, &args.reading)?;
    let netlist = &input.netlist;
    let model = args.reading.matrix_model.filter(|_| format == Format::MatrixMarket);
    let mut losses = netlist_io::losses(netlist, format);
    losses.retain(|&loss| !(loss == Loss::NetWeights && model == Some(MatrixModel::Graph)));
    let lost = losses.iter().map(ToString::to_string).collect::<Vec<_>>().join(" or ");
    if !lost.is_empty() && !args.drop_weights {
        bail!(
            "{}: {format} cannot hold {lost}\n  help: choose another format, or pass `--drop-weights` to lose them",
            input.name
        );
    }
    let (mut first, mut second) = (Vec::new(), Vec::new());
    let is_pair = format == Format::Nthu && named == Some(Format::Nthu);
    match model {
        _ if is_pair => netlist_io::write_nthu(&mut first, &mut second, netlist),
        Some(model) => netlist_io::write_matrix(&mut first, netlist, model),
        None => netlist_io::write_netlist(&mut first, netlist, format),
    }
    .with_context(|| input.name.clone())?;
    if let Some(objection) = netlist_io::objection(netlist, format) {
        bail!(
            "{}: {objection}\n  help: write hMETIS instead, or shrink large weights with `--scale-weights`",
            input.name
        );
    }

    let paths = if is_pair {
        ["cells", "nets"].map(|half| half_path(&args.output, half)).into()
    } else {
        vec![args.output.clone()]
    };
    outputs::check(&paths, &input.files)?;
    for (path, text) in paths.iter().zip([first, second]) {
        outputs::write(path, |out| out.write_all(&text))?;
    }
    if !lost.is_empty() {
        note(&format!("{format} cannot hold {lost}, so the best cut may differ"));
    }
    if format.default_balance() != input.balance {
        note(&format!(
            "the default balance was {}, and for {format} is {}",
            input.balance,
            format.default_balance()
        ));
    }
    Ok(Exit::Success)
}

/// The file of an NTHU pair with this extension: `path` itself, or the one beside it.
fn half_path(path: &Path, half: &str) -> PathBuf {
    let plain = gzip::plain_name(path);
    match plain.extension() {
        Some(own) if own.eq_ignore_ascii_case(half) => path.to_owned(),
        _ => plain.with_extension(if gzip::is_packed(path) { format!("{half}.gz") } else { half.into() }),
    }
}
