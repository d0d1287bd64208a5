//! Pure type systems: Barthe 1999, Figure 1, with a non-recursive `let`, and the paper's other relations.

mod annotation;
mod classification;
mod kernel;
mod lenient;
mod reduction;
mod relation;
mod rules;
mod search;
mod substitution;
mod variant_rules;
mod variant_search;

pub use annotation::{Annotations, annotate};
pub use classification::{Classification, Classifier};
pub use kernel::{DEFAULT_FUEL, Kernel, derive};
pub use lenient::Lenient;
pub use reduction::{
    contract, convertible, develop, eta_short, normalize, reduces_to, reducts, weak_head,
};
pub use relation::{Conversion, Relation};
pub use rules::{InvalidStep, verify, verify_in};
pub use substitution::{instantiate, shift, substitute};
