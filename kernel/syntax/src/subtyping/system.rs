//! The five sets of typing rules.

/// A set of typing rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum System {
    /// Figure 8.4, with general recursion.
    Core,
    /// Figures 8.5 and 8.6.
    Guard,
    /// Figure 8.7.
    Hat,
    /// Figure 9.2.
    Fun,
    /// Definition 9.7.3.
    Def,
}

impl System {
    /// Every system.
    pub const ALL: [System; 5] = [Self::Core, Self::Guard, Self::Hat, Self::Fun, Self::Def];

    /// Its name in a header.
    pub const fn name(self) -> &'static str {
        ["cs", "cs-guard", "cs-hat", "cs-fun", "cs-def"][self as usize]
    }

    /// The system with this name.
    pub fn named(name: &str) -> Option<System> {
        Self::ALL.into_iter().find(|it| name == it.name())
    }

    /// Whether it has an environment of functions in place of `letrec`.
    pub fn has_functions(self) -> bool {
        matches!(self, System::Fun | System::Def)
    }
}
