//! Datatypes and their order, as written. The kernels say whether they are valid.

use super::Set;
use crate::Name;
use crate::algebraic::{Constructor, Datatype, Form, Variant};
use rustc_hash::FxHashMap;
use std::fmt;
use std::hash::{Hash, Hasher};

/// Datatypes, each known by its index, and the order `⊑` on them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    datatypes: Vec<Datatype>,
    axioms: Vec<(usize, usize)>,
    indices: FxHashMap<Name, usize>,
    /// The last of the places of each constructor.
    latest: FxHashMap<Name, u32>,
    places: Vec<Place>,
    above: Vec<Set>,
    uses: Vec<Set>,
}

/// Where a constructor is declared, and the index of its place before that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Place {
    datatype: u32,
    variant: u32,
    earlier: Option<u32>,
}

/// The reflexive and transitive closure.
fn closure(mut relation: Vec<Set>) -> Vec<Set> {
    for middle in 0..relation.len() {
        relation[middle].0 |= 1 << middle;
        let further = relation[middle];
        relation.iter_mut().filter(|row| row.has(middle)).for_each(|row| row.0 |= further.0);
    }
    relation
}

impl Signature {
    /// The order is the least preorder with these pairs `d ⊑ d'`.
    ///
    /// Precondition: there are at most [`MAX_OVERLOADS`](super::MAX_OVERLOADS) datatypes, with distinct names.
    pub fn new(datatypes: Vec<Datatype>, axioms: Vec<(usize, usize)>) -> Self {
        let indices = FxHashMap::from_iter(datatypes.iter().map(|it| it.name.clone()).zip(0..));
        let (mut latest, mut places) = (FxHashMap::default(), Vec::new());
        latest.reserve(datatypes.iter().map(|it| it.variants.len()).max().unwrap_or(0));
        let [mut above, mut uses] = [(); 2].map(|()| vec![Set::default(); datatypes.len()]);
        axioms.iter().for_each(|&(lower, upper)| above[lower].0 |= 1 << upper);
        for (index, datatype) in datatypes.iter().enumerate() {
            for (declared, variant) in datatype.variants.iter().zip(0..) {
                let earlier = latest.insert(declared.name.clone(), places.len() as u32);
                places.push(Place { datatype: index as u32, variant, earlier });
            }
            for field in datatype.variants.iter().flat_map(|variant| &variant.fields) {
                field.any(&mut |form| {
                    if let Form::Data(name, ..) = form {
                        uses[index].0 |= indices.get(name).map_or(0, |&used: &usize| 1 << used);
                    }
                    false
                });
            }
        }
        let (above, uses) = (closure(above), closure(uses));
        Self { datatypes, axioms, indices, latest, places, above, uses }
    }

    fn places(&self, constructor: &Name) -> impl Iterator<Item = Place> {
        let place = |index: Option<u32>| Some(self.places[index? as usize]);
        std::iter::successors(place(self.latest.get(constructor).copied()), move |it| {
            place(it.earlier)
        })
    }

    /// Every datatype, with the constructors that it inherits.
    pub fn datatypes(&self) -> &[Datatype] {
        &self.datatypes
    }

    /// The pairs `d ⊑ d'` that were declared.
    pub fn axioms(&self) -> &[(usize, usize)] {
        &self.axioms
    }

    /// The index of the datatype with this name.
    pub fn index(&self, datatype: &Name) -> Option<usize> {
        self.indices.get(datatype).copied()
    }

    /// The datatypes that have this constructor.
    pub fn owners(&self, constructor: &Name) -> Set {
        self.places(constructor).map(|it| it.datatype as usize).collect()
    }

    /// The datatypes with this many parameters.
    pub fn of_arity(&self, arity: usize) -> Set {
        (0..self.datatypes.len())
            .filter(|&it| self.datatypes[it].parameters.len() == arity)
            .collect()
    }

    /// The declaration of a constructor in a datatype.
    pub fn variant(&self, datatype: usize, constructor: &Name) -> Option<&Variant> {
        let place = self.places(constructor).find(|it| it.datatype as usize == datatype)?;
        Some(&self.datatypes[datatype].variants[place.variant as usize])
    }

    /// Every constructor, once.
    pub fn constructors(&self) -> Vec<Constructor> {
        let each = self.datatypes.iter().enumerate().flat_map(|(index, datatype)| {
            let is_first =
                move |it: &&Variant| self.owners(&it.name).into_iter().next() == Some(index);
            datatype.variants.iter().filter(is_first)
        });
        each.map(Variant::constructor).collect()
    }

    /// For each datatype `d`, the `d'` with `d ⊑ d'`.
    pub fn above(&self) -> &[Set] {
        &self.above
    }

    /// Whether `str(d) = str(d')`. The strata are the groups of datatypes that use one another, directly or not.
    pub fn same_stratum(&self, datatype: usize, other: &Name) -> bool {
        self.index(other)
            .is_some_and(|it| self.uses[datatype].has(it) && self.uses[it].has(datatype))
    }
}

impl Hash for Signature {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.datatypes, &self.axioms).hash(state);
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.datatypes.iter().try_for_each(|datatype| writeln!(out, "{datatype};"))?;
        self.axioms.iter().try_for_each(|&(lower, upper)| {
            writeln!(out, "sub {} ≤ {};", self.datatypes[lower].name, self.datatypes[upper].name)
        })
    }
}
