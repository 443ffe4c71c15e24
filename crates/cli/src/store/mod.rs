//! The files that outlive a run. Once the run has begun, none of them can stop it or cost its answer.

pub(crate) mod atomic;
mod certificate;
mod checkpoint;
pub(crate) mod lock;
pub(crate) mod records;
pub(crate) mod sealed;
mod spool;
pub(crate) mod temporary;
mod witness;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use ::certificate::{Claim, Header, SegmentWriter};
use bnb_core::{Options, ProofPart, Search};
use hypergraph::Bracket;
use spreading_bound::Spreading;

use self::atomic::{check_writable, scratch_folder, write_atomically};
pub use self::certificate::Certificate;
pub(crate) use self::checkpoint::CheckpointFile;
use self::checkpoint::Checkpoints;
use self::spool::Spool;
use self::witness::{Witness, strength};
use crate::error::{Error, Finished};

/// The files that a run is to keep.
#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    pub proof: Option<ProofPlace>,
    pub checkpoint: Option<CheckpointFile>,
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
    pub time: Duration,
}

impl Store {
    /// Opens the run's files. What an existing checkpoint holds goes into the bracket and the search.
    pub fn open<'p>(
        files: &Files,
        bracket: &Bracket<'p>,
        options: &Options,
    ) -> Result<(Self, Option<Search<'p>>), Error> {
        let started = Instant::now();
        let Some(file) = &files.checkpoint else { return Ok((Self::for_proof(files.proof.as_ref())?, None)) };
        if let Some(ProofPlace::Certificate(path)) = &files.proof {
            check_writable(path)?;
        }
        let mut checkpoints = Checkpoints::open(file, bracket.problem(), files.proof.is_some())?;
        let (search, spool) = checkpoints.resume(bracket, options)?;
        let (proof_place, checkpoints) = (files.proof.clone(), Some(checkpoints));
        Ok((Self { proof_place, spool, checkpoints, time: started.elapsed() }, search))
    }

    /// A store without checkpoints.
    pub fn for_proof(place: Option<&ProofPlace>) -> Result<Self, Error> {
        let started = Instant::now();
        let spool = match place {
            Some(ProofPlace::Certificate(path)) => {
                check_writable(path)?;
                Some(Spool::temporary(&scratch_folder(path), path)?)
            }
            Some(ProofPlace::Scratch(folder)) => Some(Spool::temporary(folder, folder)?),
            None => None,
        };
        Ok(Self { proof_place: place.cloned(), spool, checkpoints: None, time: started.elapsed() })
    }

    /// The nodes of the runs that this one resumes.
    pub fn earlier_nodes(&self) -> u64 {
        self.checkpoints.as_ref().map_or(0, |checkpoints| checkpoints.earlier_nodes)
    }

    pub fn keeps_proof(&self) -> bool {
        self.spool.is_some()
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

    /// The same for the witness of a spreading bound.
    pub fn offer_spreading(&mut self, spreading: &Spreading) {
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
    pub fn update(&mut self, bracket: &Bracket<'_>, mut search: Option<&mut Search<'_>>) {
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
        bracket: &Bracket<'_>,
        mut search: Option<&mut Search<'_>>,
    ) -> Finished<Option<Certificate>> {
        let started = Instant::now();
        self.spool_proof(search.as_deref_mut());
        let saved = self
            .checkpoints
            .as_mut()
            .map(|checkpoints| checkpoints.save(bracket, search, self.spool.as_mut()));
        self.time += started.elapsed();
        let mut finished = self.finish_proof(|claim| Header::new(bracket.problem(), claim));
        if let Some(Err(failure)) = saved {
            finished.failures.insert(0, failure);
        }
        finished
    }

    /// Stores a proof that comes from another search than the two-way one.
    pub fn add_proof(&mut self, parts: Vec<ProofPart>) {
        let started = Instant::now();
        if let Some(spool) = &mut self.spool {
            spool.add(parts);
        }
        self.time += started.elapsed();
    }

    /// Writes the certificate, or gives it if it has no file to go to.
    pub fn finish_proof(&mut self, header: impl Fn(Claim) -> Header) -> Finished<Option<Certificate>> {
        let started = Instant::now();
        let mut finished = Finished { result: None, failures: Vec::new() };
        match (self.spool.take().map(|spool| spool.into_certificate(header)), &self.proof_place) {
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

    fn spool_proof(&mut self, search: Option<&mut Search<'_>>) {
        if let (Some(spool), Some(search)) = (&mut self.spool, search) {
            spool.add(search.take_proof());
        }
    }
}
