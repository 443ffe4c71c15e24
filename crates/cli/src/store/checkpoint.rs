//! The checkpoint and the certificate of one run, which have to stay in step.

use std::time::{Duration, Instant};

use bnb_core::{Options, Search};
use hypergraph::{Problem, Solution};
use serde::{Deserialize, Serialize};

use super::records::{SavedSearch, Sides};
use super::sealed::{Sealed, hex};
use super::spool::{Index, Spool};
use crate::{Error, Solver, check_writable};

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    /// The problem's fingerprint.
    problem: String,
    best: Option<Sides>,
    search: SavedSearch,
    nodes: u64,
    proof: Option<Index>,
}

impl Sealed for Checkpoint {
    const KIND: &'static str = "cutline-checkpoint";
    const REMEDY: &'static str =
        "repeat the command that made it, name another file, or remove it to start afresh";
}

pub(crate) struct Storage<'a> {
    solver: &'a Solver,
    problem: &'a Problem,
    fingerprint: String,
    spool: Option<Spool>,
    last_saved: Instant,
    /// The nodes of the runs that this one resumes.
    pub earlier_nodes: u64,
    pub time: Duration,
}

impl<'a> Storage<'a> {
    /// Opens the run's files, and gives the search of an existing checkpoint.
    pub fn open(
        solver: &'a Solver,
        problem: &'a Problem,
        options: &Options,
    ) -> Result<(Self, Option<Search<'a>>), Error> {
        let started = Instant::now();
        let mut storage = Self {
            solver,
            problem,
            fingerprint: String::new(),
            spool: None,
            last_saved: started,
            earlier_nodes: 0,
            time: Duration::ZERO,
        };
        solver.certificate.iter().try_for_each(check_writable)?;
        let Some((path, _)) = &solver.checkpoint else {
            storage.spool = solver.certificate.as_deref().map(Spool::temporary).transpose()?;
            return Ok((storage, None));
        };
        check_writable(path)?;
        storage.fingerprint = hex(&certificate::fingerprint(problem));
        let (mut search, mut index) = (None, Index::default());
        if let Some((saved, _)) = Checkpoint::load(path)? {
            if saved.problem != storage.fingerprint {
                return Err(Checkpoint::refuse(
                    path,
                    "it is for another netlist, balance rule or set of fixed cells",
                ));
            } else if saved.proof.is_some() != solver.certificate.is_some() {
                let word = if saved.proof.is_some() { "with" } else { "without" };
                return Err(Checkpoint::refuse(
                    path,
                    format!("it was made {word} a certificate, and has to go on that way"),
                ));
            }
            search = Some(
                saved
                    .search
                    .resume(problem, options, saved.best.as_ref())
                    .map_err(|cause| Checkpoint::refuse(path, cause))?,
            );
            (storage.earlier_nodes, index) = (saved.nodes, saved.proof.unwrap_or_default());
            tracing::info!(nodes = saved.nodes, open = saved.search.open.len(), "resumed");
        }
        if solver.certificate.is_some() {
            storage.spool = Some(Spool::lasting(path.with_added_extension("spool"), index)?);
        }
        storage.time = started.elapsed();
        Ok((storage, search))
    }

    /// Stores the proof so far, and a checkpoint if one is due.
    pub fn update(&mut self, search: Option<&mut Search<'_>>, best: Option<&Solution>) -> Result<(), Error> {
        let is_due = self
            .solver
            .checkpoint
            .as_ref()
            .is_some_and(|(_, interval)| self.last_saved.elapsed() >= *interval);
        self.store(search, best, is_due)
    }

    /// Stores the last checkpoint, and the certificate.
    pub fn finish(&mut self, search: Option<&mut Search<'_>>, best: Option<&Solution>) -> Result<(), Error> {
        self.store(search, best, true)?;
        let started = Instant::now();
        if let Some((spool, path)) = self.spool.take().zip(self.solver.certificate.as_ref()) {
            spool.publish(path, self.problem)?;
        }
        self.time += started.elapsed();
        Ok(())
    }

    fn store(
        &mut self,
        mut search: Option<&mut Search<'_>>,
        best: Option<&Solution>,
        with_checkpoint: bool,
    ) -> Result<(), Error> {
        let started = Instant::now();
        let checkpoint = self.solver.checkpoint.as_ref().filter(|_| with_checkpoint);
        // The snapshot closes the proof's open segments, so it comes first.
        let snapshot = checkpoint.and(search.as_mut()).map(|search| SavedSearch::of(search.snapshot()));
        if let Some((spool, search)) = self.spool.as_mut().zip(search.as_mut()) {
            spool.add(search.take_proof())?;
        }
        if let Some((path, _)) = checkpoint {
            let saved = Checkpoint {
                problem: self.fingerprint.clone(),
                best: best.map(Sides::of),
                search: snapshot.unwrap_or_default(),
                nodes: self.earlier_nodes + search.map_or(0, |search| search.statistics().nodes),
                proof: self.spool.as_mut().map(Spool::sync).transpose()?,
            };
            saved.save(path)?;
            self.last_saved = Instant::now();
        }
        self.time += started.elapsed();
        Ok(())
    }
}
