//! The two sets of typing rules.

/// A set of typing rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum System {
    /// λ^, Figure 3.4.
    Hat,
    /// λG, Figures 5.2 and 5.3.
    Guard,
}

impl System {
    /// Both systems.
    pub const ALL: [System; 2] = [System::Hat, System::Guard];

    /// Its name in a header.
    pub fn name(self) -> &'static str {
        match self {
            System::Hat => "hat",
            System::Guard => "guard",
        }
    }

    /// The system with this name.
    pub fn named(name: &str) -> Option<System> {
        Self::ALL.into_iter().find(|system| system.name() == name)
    }
}
