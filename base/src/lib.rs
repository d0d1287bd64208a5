//! The small types that the calculi and the engine both need, so that neither has to depend on the other.

mod choices;
mod fuel;
mod line;
mod question;
mod statistics;

pub use choices::Choices;
pub use fuel::{Fuel, OutOfFuel, speculate, watch_fuel};
pub use line::{Line, outline};
pub use question::{Answer, CHECK, Comparable, Greeting, Question};
pub use statistics::{Figures, Statistics};

/// The largest size that a generator may be asked for.
pub const MAX_SIZE: usize = 5_000;
