//! The files that outlive a run. Once the run has begun, none of them can stop it or cost its answer.

pub(crate) mod atomic;
mod certificate;
mod checkpoint;
pub(crate) mod doubt;
pub(crate) mod lock;
pub(crate) mod records;
pub(crate) mod sealed;
mod spool;
pub(crate) mod storable;
pub(crate) mod temporary;
mod witness;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use ::certificate::{Claim, SegmentWriter};
use hypergraph::Bracket;
use spreading_bound::Spreading;

use self::atomic::{check_writable, scratch_folder, write_atomically};
pub use self::certificate::Certificate;
pub(crate) use self::checkpoint::CheckpointFile;
use self::checkpoint::Checkpoints;
use self::records::SavedSearch;
use self::spool::Spool;
use self::storable::{Storable, StorableSearch};
use self::witness::{Witness, strength};
use crate::error::{Error, Finished};

/// The most bytes of a proof on its way to disk, unless the caller gives another limit.
pub(crate) const PROOF_LIMIT: u64 = 10 << 30;

/// The files that a run is to keep.
#[derive(Clone, Debug)]
pub(crate) struct Files {
    pub proof: Option<ProofPlace>,
    pub proof_limit: u64,
    pub checkpoint: Option<CheckpointFile>,
}

impl Default for Files {
    fn default() -> Self {
        Self { proof: None, proof_limit: PROOF_LIMIT, checkpoint: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ProofPlace {
    /// The run writes its certificate to this file.
    Certificate(PathBuf),
    /// The caller gets the certificate, which waits in this folder.
    Scratch(PathBuf),
}

pub(crate) struct Store {
    proof_place: Option<ProofPlace>,
    spool: Option<Spool>,
    checkpoints: Option<Checkpoints>,
    /// What a spool that was full had proven when it was handed on.
    last_certified: Option<u64>,
    pub time: Duration,
}

impl Store {
    /// Opens the run's files. What an existing checkpoint holds goes into the bracket, and to `resume`.
    pub fn open<S>(
        files: &Files,
        bracket: &Bracket<'_, impl Storable>,
        resume: impl FnOnce(SavedSearch) -> Result<Option<S>, String>,
    ) -> Result<(Self, Option<S>), Error> {
        let started = Instant::now();
        if let Some(ProofPlace::Certificate(path)) = &files.proof {
            check_writable(path)?;
        }
        let open = |file| Checkpoints::open(file, bracket.problem(), files.proof.is_some());
        let mut checkpoints = files.checkpoint.as_ref().map(open).transpose()?;
        let limit = files.proof_limit;
        let (search, spool) = match (&mut checkpoints, &files.proof) {
            (Some(checkpoints), _) => checkpoints.resume(bracket, resume, limit)?,
            (None, Some(ProofPlace::Certificate(path))) => {
                (None, Some(Spool::temporary(&scratch_folder(path), path, limit)?))
            }
            (None, Some(ProofPlace::Scratch(folder))) => {
                (None, Some(Spool::temporary(folder, folder, limit)?))
            }
            (None, None) => (None, None),
        };
        let proof_place = files.proof.clone();
        Ok((Self { proof_place, spool, checkpoints, last_certified: None, time: started.elapsed() }, search))
    }

    /// The nodes of the runs that this one resumes.
    pub fn earlier_nodes(&self) -> u64 {
        self.checkpoints.as_ref().map_or(0, |checkpoints| checkpoints.earlier_nodes)
    }

    /// The spreading bound's prices in the runs that this one resumes.
    pub fn earlier_prices(&self) -> Option<Vec<u8>> {
        self.checkpoints.as_ref()?.prices.clone()
    }

    /// Whether the proof has reached its limit, so that the run has to end.
    pub fn is_full(&self) -> bool {
        self.certified_if_full().is_some()
    }

    /// A bound of the run, as far as the proof has had room for it.
    pub fn certified(&self, bound: u64) -> u64 {
        bound.min(self.certified_if_full().unwrap_or(u64::MAX))
    }

    /// Whether the proof has had room to show that there is no solution, if the run has found that.
    pub fn may_certify_infeasible(&self) -> bool {
        self.certified_if_full().is_none_or(|proven| proven == strength(Claim::Infeasible))
    }

    fn certified_if_full(&self) -> Option<u64> {
        self.spool.as_ref().filter(|spool| spool.is_full()).map(Spool::proven).or(self.last_certified)
    }

    pub fn is_checkpoint_due(&self) -> bool {
        self.checkpoints.as_ref().is_some_and(Checkpoints::is_due)
    }

    /// Keeps a segment that proves `claim` by itself, if the proof so far says less.
    pub fn offer_witness(&mut self, claim: Claim, segment: impl FnOnce() -> Vec<u8>) {
        let started = Instant::now();
        if let Some(spool) = self.spool.as_mut().filter(|spool| spool.proven() < strength(claim)) {
            spool.witness = None;
            spool.witness = Some(Witness { claim, segment: segment().into(), is_saved: false });
        }
        self.time += started.elapsed();
    }

    /// The same for the witness of a spreading bound. Its prices go into the next checkpoint.
    pub fn offer_spreading(&mut self, spreading: &Spreading) {
        if let Some(checkpoints) = &mut self.checkpoints {
            checkpoints.prices = Some(spreading.save_prices());
        }
        let claim = if spreading.is_infeasible() {
            Claim::Infeasible
        } else {
            Claim::AtLeast(spreading.lower_bound())
        };
        self.offer_witness(claim, || {
            let mut segment = SegmentWriter::new(&[]);
            spreading.write_witness(&mut segment);
            segment.finish()
        });
    }

    /// Stores the proof so far, and a checkpoint if one is due.
    pub fn update(
        &mut self,
        bracket: &Bracket<'_, impl Storable>,
        mut search: Option<&mut impl StorableSearch>,
    ) {
        let started = Instant::now();
        self.spool_proof(search.as_deref_mut());
        if let Some(checkpoints) = &mut self.checkpoints
            && checkpoints.is_due()
            && let Err(error) = checkpoints.save(bracket, search, self.spool.as_mut())
        {
            // There may be room again by the next one. Only a failure of the last is reported.
            tracing::warn!(%error, "no checkpoint");
        }
        self.time += started.elapsed();
    }

    /// Stores the last checkpoint. It writes the certificate, or gives it if it has no file to go to.
    pub fn finish(
        &mut self,
        bracket: &Bracket<'_, impl Storable>,
        mut search: Option<&mut impl StorableSearch>,
    ) -> Finished<Option<Certificate>> {
        let started = Instant::now();
        self.spool_proof(search.as_deref_mut());
        let mut finished = Finished { result: None, failures: Vec::new() };
        if let Some(checkpoints) = &mut self.checkpoints {
            finished.failures.extend(checkpoints.save(bracket, search, self.spool.as_mut()).err());
        }
        self.last_certified = self.certified_if_full();
        match (
            self.spool.take().map(|spool| spool.into_certificate(|claim| bracket.problem().header(claim))),
            &self.proof_place,
        ) {
            (Some(Ok(certificate)), Some(ProofPlace::Certificate(path))) => {
                finished.failures.extend(write_atomically(path, |out| certificate.write_to(out)).err());
            }
            (Some(Ok(certificate)), _) => finished.result = Some(certificate),
            (Some(Err(error)), _) => finished.failures.push(error),
            (None, _) => {}
        }
        self.time += started.elapsed();
        finished
    }

    fn spool_proof(&mut self, search: Option<&mut impl StorableSearch>) {
        if let (Some(spool), Some(search)) = (&mut self.spool, search) {
            spool.add(search.take_proof());
        }
    }
}
