//! A run's checkpoint, and the spool that has to stay in step with it.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use certificate::Claim;
use hypergraph::{Bracket, Problem};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::atomic::{check_writable, clear_leftovers, is_stream};
use super::doubt::Doubt;
use super::lock::Lock;
use super::records::{Codes, SavedPartition, SavedSearch};
use super::sealed::{Sealed, Unsealed};
use super::spool::{Index, Spool};
use super::storable::{Storable, StorableSearch};
use super::witness::Witness;
use crate::error::Error;

#[derive(Clone, Debug)]
pub(crate) struct CheckpointFile {
    pub path: PathBuf,
    pub interval: Duration,
}

impl CheckpointFile {
    pub fn spool_path(&self) -> PathBuf {
        self.path.with_added_extension("spool")
    }

    pub fn witness_path(&self) -> PathBuf {
        self.path.with_added_extension("witness")
    }

    pub fn is_of(&self, problem: &Problem) -> bool {
        self.version_for(problem).is_some()
    }

    /// Whether it is of this problem, and its bound has to be proven again.
    pub fn is_in_doubt(&self, problem: &Problem) -> bool {
        self.version_for(problem).is_some_and(|version| Doubt::of(problem).covers(version))
    }

    /// The file's format version, if it is a checkpoint of this problem.
    fn version_for(&self, problem: &Problem) -> Option<u32> {
        if is_stream(&self.path) {
            return None;
        }
        let saved = Checkpoint::<IgnoredAny>::load(&self.path).ok()??;
        (saved.content.problem == hex::encode(certificate::fingerprint(problem))).then_some(saved.version)
    }
}

#[derive(Serialize, Deserialize)]
struct Checkpoint<Open = Vec<Codes>> {
    /// The problem's fingerprint.
    problem: String,
    best: Option<SavedPartition>,
    search: SavedSearch<Open>,
    nodes: u64,
    proof: Option<Index>,
    /// The spreading bound's prices, in hexadecimal.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    prices: Option<String>,
}

impl<Open> Sealed for Checkpoint<Open> {
    const KIND: &'static str = "cutline-checkpoint";
    const REMEDY: &'static str =
        "repeat the command that made it, name another file, or remove it to start afresh";
}

/// A checkpoint file that this run owns.
pub(super) struct Checkpoints {
    file: CheckpointFile,
    _lock: Lock,
    fingerprint: String,
    has_proof: bool,
    last_saved: Instant,
    /// The nodes of the runs that this one resumes.
    pub earlier_nodes: u64,
    /// The spreading bound's latest prices, of this run or an earlier one.
    pub prices: Option<Vec<u8>>,
}

impl Checkpoints {
    pub fn open(file: &CheckpointFile, problem: &impl Storable, has_proof: bool) -> Result<Self, Error> {
        let path = &file.path;
        if is_stream(path) {
            return Err(Error::refused(
                path,
                "a checkpoint is read back, so it cannot be a stream",
                "name a file",
            ));
        }
        check_writable(path)?;
        let lock = Lock::try_take(path)?.ok_or_else(|| {
            Error::refused(
                path,
                "it is in use by another run",
                "wait for that run, stop it, or name another file",
            )
        })?;
        clear_leftovers(path);
        Ok(Self {
            file: file.clone(),
            _lock: lock,
            fingerprint: hex::encode(problem.header(Claim::Infeasible).fingerprint),
            has_proof,
            last_saved: Instant::now(),
            earlier_nodes: 0,
            prices: None,
        })
    }

    /// The search of an existing checkpoint, as `resume` makes it, and the spool of a run with a certificate.
    pub fn resume<S>(
        &mut self,
        bracket: &Bracket<'_, impl Storable>,
        resume: impl FnOnce(SavedSearch) -> Result<Option<S>, String>,
        proof_limit: u64,
    ) -> Result<(Option<S>, Option<Spool>), Error> {
        let spool_path = self.file.spool_path();
        let Some(saved) = self.load(bracket.problem())? else {
            return Ok((None, self.has_proof.then(|| Spool::create(spool_path, proof_limit)).transpose()?));
        };
        tracing::info!(nodes = saved.nodes, open = saved.search.open.len(), "resumed");
        self.earlier_nodes = saved.nodes;
        self.prices = saved.prices.as_ref().and_then(|text| hex::decode(text).ok());
        let mut spool = saved
            .proof
            .map(|index| {
                Spool::reopen(spool_path, index, bracket.problem().as_two_way(), &saved.search, proof_limit)
            })
            .transpose()?;
        if let Some(spool) = spool.as_mut().filter(|spool| spool.proven() < saved.search.lower_bound) {
            spool.witness = Witness::load(&self.file.witness_path(), bracket.problem())?;
            if spool.proven() < saved.search.lower_bound {
                let cause = "the proof that the checkpoint relies on is missing or damaged";
                return Err(Error::refused(
                    &self.file.witness_path(),
                    cause,
                    "restore it, or remove the checkpoint to start afresh",
                ));
            }
            // A run may have been killed between saving a better witness and its checkpoint.
            bracket.raise(spool.proven());
        }
        if let Some(best) = &saved.best {
            let offered = bracket.problem().restore(best).and_then(|solution| bracket.offer(&solution));
            offered.map_err(|error| self.refuse(format!("its partition does not fit: {error}")))?;
        }
        bracket.raise(saved.search.lower_bound);
        Ok((resume(saved.search).map_err(|cause| self.refuse(cause))?, spool))
    }

    pub fn is_due(&self) -> bool {
        self.last_saved.elapsed() >= self.file.interval
    }

    pub fn save(
        &mut self,
        bracket: &Bracket<'_, impl Storable>,
        search: Option<&mut impl StorableSearch>,
        spool: Option<&mut Spool>,
    ) -> Result<(), Error> {
        let saved = self.save_all_that_is_safe(bracket, search, spool);
        self.last_saved = Instant::now();
        saved
    }

    fn save_all_that_is_safe<M: Storable>(
        &self,
        bracket: &Bracket<'_, M>,
        mut search: Option<&mut impl StorableSearch>,
        spool: Option<&mut Spool>,
    ) -> Result<(), Error> {
        // The bound that is saved never outruns the proof that is.
        let (mut proof, mut bound) = (None, bracket.lower_bound());
        if let Some(spool) = spool {
            if let Some(search) = &mut search {
                // A snapshot closes the proof's open segments, which belong in the spool before it is saved.
                _ = search.saved();
                spool.add(search.take_proof());
            }
            if let Some(witness) = &mut spool.witness
                && let Err(error) = witness.save(&self.file.witness_path(), bracket.problem())
            {
                return self.save_without_search(bracket, 0).and(Err(error));
            }
            proof = spool.sync();
            if proof.is_none() {
                return self.save_without_search(bracket, 0);
            }
            bound = bound.min(spool.proven());
        }
        let Some(search) = search else { return self.save_without_search(bracket, bound) };
        let nodes = self.earlier_nodes.saturating_add(search.nodes());
        let checkpoint = Checkpoint {
            problem: self.fingerprint.clone(),
            best: bracket.best().as_deref().map(M::save),
            search: SavedSearch { lower_bound: bound, ..search.saved() },
            nodes,
            proof,
            prices: self.prices.as_deref().map(hex::encode),
        };
        checkpoint.save(&self.file.path).map(drop)
    }

    /// Keeps the saved search, for when there is no newer one or its proof could not be stored.
    fn save_without_search<M: Storable>(&self, bracket: &Bracket<'_, M>, bound: u64) -> Result<(), Error> {
        let mut checkpoint = self.load(bracket.problem())?.unwrap_or_else(|| Checkpoint {
            problem: self.fingerprint.clone(),
            best: None,
            search: SavedSearch::default(),
            nodes: 0,
            proof: self.has_proof.then(Index::empty),
            prices: None,
        });
        checkpoint.prices = self.prices.as_deref().map(hex::encode);
        checkpoint.search.lower_bound = checkpoint.search.lower_bound.max(bound);
        checkpoint.best = bracket.best().as_deref().map(M::save);
        checkpoint.save(&self.file.path).map(drop)
    }

    fn load(&self, problem: &impl Storable) -> Result<Option<Checkpoint>, Error> {
        let Some(Unsealed { content: mut saved, version, .. }) = <Checkpoint>::load(&self.file.path)? else {
            return Ok(None);
        };
        if saved.problem != self.fingerprint {
            return Err(self.refuse("it is for another netlist, balance rule or set of fixed cells"));
        } else if saved.proof.is_some() != self.has_proof {
            let word = if saved.proof.is_some() { "with" } else { "without" };
            return Err(self.refuse(format!("it was made {word} a certificate, and has to go on that way")));
        }
        if problem.as_two_way().is_some_and(|problem| Doubt::of(problem).covers(version)) {
            saved.search = SavedSearch::default();
            saved.proof = self.has_proof.then(Index::empty);
        }
        Ok(Some(saved))
    }

    fn refuse(&self, cause: impl ToString) -> Error {
        <Checkpoint>::refuse(&self.file.path, cause)
    }
}
