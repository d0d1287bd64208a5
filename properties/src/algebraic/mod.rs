//! What the properties of `sized` and `subtyping` share.

pub(crate) mod plain;
