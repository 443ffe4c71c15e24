//! The files that a run is to write: checked before any work is done, and written after.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use netlist_io::gzip;

use super::{Answer, Product, Request};
use crate::error::Error;
use crate::solver::Solver;
use crate::store::Certificate;
use crate::store::atomic::{check_writable, output_target, scratch_folder, write_atomically};

/// What fills a file.
pub(crate) type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

/// The files for an [`Answer`]. One whose name ends in `.gz` is packed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outputs {
    /// Each with what it is to hold.
    pub texts: Vec<(PathBuf, Product)>,
    /// The file for the proof of the lower bound.
    pub certificate: Option<PathBuf>,
    /// Where the proof waits until it is written, if not beside its file.
    pub(crate) scratch_folder: Option<PathBuf>,
}

impl Outputs {
    /// The solver, set to record what these files need.
    pub fn equip(&self, mut solver: Solver) -> Solver {
        if self.has(Product::TreeSvg) || self.has(Product::Html) {
            let search = solver.search_options().clone().record_tree(true);
            solver = solver.search(search);
        }
        match &self.certificate {
            Some(path) => solver.certify(self.scratch_folder.clone().unwrap_or_else(|| scratch_folder(path))),
            None => solver,
        }
    }

    /// Fails if one of these files, or of the [equipped](Self::equip) solver's own, plainly cannot be written, is among
    /// the `inputs`, is named twice, or does not suit the request.
    pub fn check(&self, request: &Request<'_>, solver: &Solver, inputs: &[PathBuf]) -> Result<(), Error> {
        check_files(&self.paths(solver), inputs)?;
        self.check_products(request)
    }

    /// Writes every file that the answer has the content for. It goes on past one that fails, and gives the errors.
    pub fn write(&self, answer: &mut Answer<'_>) -> Vec<Error> {
        let (certificate, mut failures) = (answer.take_certificate(), Vec::new());
        for (path, content) in self.contents(answer, certificate) {
            failures.extend(write_file(path, content).err());
        }
        failures
    }

    /// Fails if no answer to this request could give one of the products.
    pub(crate) fn check_products(&self, request: &Request<'_>) -> Result<(), Error> {
        if self.has(Product::TreeSvg) && request.sides().is_none() {
            return Err(Error::TwoPartsOnly("`--tree-svg`"));
        }
        Ok(())
    }

    /// These files, and the solver's own.
    pub(crate) fn paths(&self, solver: &Solver) -> Vec<PathBuf> {
        let own = self.texts.iter().map(|(path, _)| path).chain(&self.certificate);
        own.cloned().chain(solver.checkpoint_files()).collect()
    }

    /// The certificate comes last, as it is the one that may fill the disk.
    pub(crate) fn contents<'a>(
        &'a self,
        answer: &'a Answer<'_>,
        certificate: Option<Certificate>,
    ) -> Vec<(&'a Path, Content<'a>)> {
        let mut contents: Vec<(&Path, Content<'_>)> = Vec::new();
        for (path, product) in self.texts.iter().filter(|(_, product)| answer.can_write(*product)) {
            contents.push((path, Box::new(|out| answer.write(*product, out))));
        }
        if let (Some(path), Some(certificate)) = (&self.certificate, certificate) {
            contents.push((path, Box::new(move |out| certificate.write_to(out))));
        }
        contents
    }

    fn has(&self, product: Product) -> bool {
        self.texts.iter().any(|(_, own)| *own == product)
    }
}

/// Fails if an output plainly cannot be written, is an input, or is named twice.
pub(crate) fn check_files(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<(), Error> {
    for (at, output) in outputs.iter().enumerate() {
        check_is_no_input(output, inputs)?;
        if outputs[..at].iter().any(|earlier| is_same(earlier, output)) {
            return Err(named_twice(output));
        }
        check_writable(output)?;
    }
    Ok(())
}

pub(crate) fn check_is_no_input(output: &Path, inputs: &[PathBuf]) -> Result<(), Error> {
    let Some(input) = inputs.iter().find(|input| is_same(input, output)) else { return Ok(()) };
    let cause = format!("this output would replace the input {}", input.display());
    Err(Error::refused(output, cause, "name another file"))
}

pub(crate) fn named_twice(output: &Path) -> Error {
    Error::refused(output, "two outputs would go to this file", "give each its own name")
}

pub(crate) fn write_file(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    write_atomically(path, |out| gzip::write_as_named(out, path, content))
}

/// Whether two paths are one regular file, through any links, or would be once it is written.
fn is_same(a: &Path, b: &Path) -> bool {
    match (a.exists(), b.exists()) {
        (true, true) => a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false),
        (false, false) => matches!((output_target(a), output_target(b)), (Ok(a), Ok(b)) if a == b),
        _ => false,
    }
}
