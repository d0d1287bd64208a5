//! The one list of calculi. The library, the command line and the fuzz targets all take theirs from here.

use lemmafuzz_campaign::Catalogue;

/// Calls a macro with the module of each calculus, under the attribute that says whether it is built. The default
/// calculus comes first.
#[doc(hidden)]
#[macro_export]
macro_rules! with_calculi {
    ($callback:ident) => {
        $callback! {
            pts,
            #[cfg(feature = "lang")] lang,
            #[cfg(feature = "domain-free")] domain_free,
            #[cfg(feature = "sized")] sized,
            #[cfg(feature = "subtyping")] subtyping,
            #[cfg(feature = "lf")] lf,
            #[cfg(feature = "inductive")] inductive,
        }
    };
}

macro_rules! registrations {
    ($($(#[$built:meta])? $module:ident,)*) => {
        &[$($(#[$built])? lemmafuzz_properties::$module::CALCULUS),*]
    };
}

/// Every calculus that is built.
pub const CALCULI: Catalogue = Catalogue(with_calculi!(registrations));
