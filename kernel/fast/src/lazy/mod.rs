//! What the lazy machines of `lang` and `domain-free` have in common.

mod heap;
mod naming;

pub(crate) use heap::{Environment, Heap, Restore, Thunk};
pub(crate) use naming::Naming;
