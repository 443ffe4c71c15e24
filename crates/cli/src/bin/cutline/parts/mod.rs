//! What the commands do with more than two parts.

mod request;
mod solved;

pub use self::request::Request;
pub use self::solved::solve;
