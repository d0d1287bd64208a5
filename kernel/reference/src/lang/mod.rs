//! The declarative rules of Roorda and Jeuring, with (let) and (data) repaired so that no bound name escapes.

mod classification;
mod conversion;
mod kernel;
mod reduction;
mod rules;
mod scope;
mod search;
mod shape;
mod substitution;

pub use classification::{Classification, Classifier};
pub use conversion::{convertible, expose, observe, strengthen};
pub use kernel::{DEFAULT_FUEL, Kernel};
pub use reduction::{contract, head, head_step, reducts, weak_head, with_head};
pub use rules::verify;
pub use scope::{context_of, enter, entries};
pub use shape::{is_constructor_type, parameters};
pub use substitution::{instantiate, lower, shift, substitute, unfolding};
