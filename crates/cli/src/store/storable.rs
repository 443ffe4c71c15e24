//! What the store has to know of a kind of problem, and of its search.

use bnb_core::ProofPart;
use certificate::{Claim, Header};
use hypergraph::parts::{self, PartId};
use hypergraph::{Error, Model, Problem, Solution};
use serde::Serialize;

use super::records::{SavedPartition, SavedSearch};

pub(crate) trait Storable: Model {
    /// The header of a certificate.
    fn header(&self, claim: Claim) -> Header;

    fn save(solution: &Self::Solution) -> SavedPartition;

    /// The solution, recounted: a stored cut is never trusted.
    fn restore(&self, saved: &SavedPartition) -> Result<Self::Solution, Error>;

    /// The problem, if it is one that earlier releases made checkpoints of.
    fn as_two_way(&self) -> Option<&Problem>;
}

pub(crate) trait StorableSearch {
    fn take_proof(&mut self) -> Vec<ProofPart>;

    fn nodes(&self) -> u64;

    /// What is left of it. This closes the proof's open segments.
    fn saved(&mut self) -> SavedSearch<impl Serialize>;
}

impl Storable for Problem {
    fn header(&self, claim: Claim) -> Header {
        Header::new(self, claim)
    }

    fn save(solution: &Solution) -> SavedPartition {
        SavedPartition::of(solution)
    }

    fn restore(&self, saved: &SavedPartition) -> Result<Solution, Error> {
        saved.restore(self)
    }

    fn as_two_way(&self) -> Option<&Problem> {
        Some(self)
    }
}

impl Storable for parts::Problem {
    fn header(&self, claim: Claim) -> Header {
        certificate::parts::header(self, claim)
    }

    fn save(solution: &parts::Solution) -> SavedPartition {
        let numbers: Vec<String> =
            solution.partition().parts().iter().map(|part| part.index().to_string()).collect();
        SavedPartition(numbers.join(" "))
    }

    fn restore(&self, saved: &SavedPartition) -> Result<parts::Solution, Error> {
        // What is no number is no part either, and the check says so.
        self.check(
            saved
                .0
                .split_whitespace()
                .map(|number| PartId::new(number.parse().unwrap_or(usize::MAX)))
                .collect(),
        )
    }

    fn as_two_way(&self) -> Option<&Problem> {
        None
    }
}
