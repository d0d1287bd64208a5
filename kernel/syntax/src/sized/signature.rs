//! The datatypes of a file, by name and by constructor.

use super::{Datatype, Variant};
use crate::Name;
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};

/// Datatypes, in the order of their strata.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    datatypes: Vec<Datatype>,
    strata: FxHashMap<Name, usize>,
    constructors: FxHashMap<Name, (u32, u32)>,
}

impl Signature {
    /// Adds a datatype. Precondition: its name and those of its constructors are new.
    pub fn push(&mut self, datatype: Datatype) {
        let stratum = self.datatypes.len();
        self.strata.insert(datatype.name.clone(), stratum);
        for (index, variant) in datatype.variants.iter().enumerate() {
            self.constructors.insert(variant.name.clone(), (stratum as u32, index as u32));
        }
        self.datatypes.push(datatype);
    }

    /// Every datatype.
    pub fn datatypes(&self) -> &[Datatype] {
        &self.datatypes
    }

    /// The index of the datatype with this name.
    pub fn stratum(&self, name: &Name) -> Option<usize> {
        self.strata.get(name).copied()
    }

    /// The datatype with this name.
    pub fn datatype(&self, name: &Name) -> Option<&Datatype> {
        Some(&self.datatypes[self.stratum(name)?])
    }

    /// The constructor with this name, and its datatype.
    pub fn variant(&self, name: &Name) -> Option<(&Datatype, &Variant)> {
        let &(stratum, index) = self.constructors.get(name)?;
        let datatype = &self.datatypes[stratum as usize];
        Some((datatype, &datatype.variants[index as usize]))
    }
}

impl FromIterator<Datatype> for Signature {
    fn from_iter<I: IntoIterator<Item = Datatype>>(datatypes: I) -> Self {
        let mut signature = Self::default();
        datatypes.into_iter().for_each(|datatype| signature.push(datatype));
        signature
    }
}

impl Hash for Signature {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.datatypes.hash(state);
    }
}
