//! The features that several calculi have, for `--avoid`, and the renaming that removes one of them.

use crate::Name;
use rustc_hash::FxHashSet;

/// Two binders or declarations have one name, be it `_`. They need not be nested: substitution may nest them.
pub const SHADOWING: &str = "shadowing";

/// Something is assumed, so the term need not be closed.
pub const CONTEXT: &str = "context";

/// A λ is applied.
pub const REDEX: &str = "redex";

/// A name is defined, without recursion.
pub const LET: &str = "let";

/// A definition may call itself.
pub const LETREC: &str = "letrec";

/// A datatype is declared.
pub const DATA: &str = "data";

/// A value is taken apart by its constructor.
pub const CASE: &str = "case";

/// Gives each binder's name to a function, and takes its new name from there.
pub type Rename<'a> = dyn FnMut(&Name) -> Name + 'a;

/// A case whose binders can be renamed. Its variables are indices, so they follow.
pub trait Binders: Sized {
    /// The case with the name of each declaration and each binder changed.
    fn renamed(&self, rename: &mut Rename<'_>) -> Self;

    /// Those names.
    fn names(&self) -> Vec<Name> {
        let mut names = Vec::new();
        self.renamed(&mut |name| {
            names.push(name.clone());
            name.clone()
        });
        names
    }

    /// Whether it has [`SHADOWING`].
    fn has_shadowing(&self) -> bool {
        let mut seen = FxHashSet::default();
        !self.names().into_iter().all(|name| seen.insert(name))
    }

    /// The case without [`SHADOWING`]. The first holder of each name keeps it, and no new name is reserved.
    fn unshadowed(&self, is_reserved: impl Fn(&Name) -> bool) -> Self {
        let (old, mut given) = (FxHashSet::from_iter(self.names()), FxHashSet::default());
        let mut numbers = 1..;
        self.renamed(&mut |name| {
            if given.insert(name.clone()) {
                return name.clone();
            }
            let mut numbered = numbers.by_ref().map(|number| name.numbered(number));
            let is_free =
                |new: &Name| !old.contains(new) && !is_reserved(new) && given.insert(new.clone());
            numbered.find(is_free).expect("the numbers do not end")
        })
    }
}
