//! The pieces in which a search hands out its proof.

use certificate::Claim;

/// A piece of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofPart {
    /// A segment of the round under way.
    Segment(Vec<u8>),
    /// The round is over: its segments prove this, and replace those of earlier rounds.
    Proven(Claim),
    /// The round was given up, and its segments are of no use.
    Dropped,
}
