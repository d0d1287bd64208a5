//! The classification algorithm (Barthe 1999, Definition 9), as attributes that inference computes on its way up.

use super::evaluate::Machine;
use super::heap::{Cell, Value};
use lemmafuzz_syntax::OutOfFuel;
use lemmafuzz_syntax::pts::{Class, Sort, System};

/// How the (abstraction) rule learns that the λ's product has a sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strategy {
    /// Figure 4: `elmt(Γ|λx:A. b)↓`.
    Injective,
    /// The appendix: the body's type is no top sort, and `elmt(HΓ|H(λx:A. b))↓`.
    Modulo,
    /// The sort of the body's type is inferred wherever the classification is ambiguous.
    Inference,
}

/// A value of the classification maps: a sort or undefined, as an index into tables, so that the maps take no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rank(u16);

impl Rank {
    pub const UNDEFINED: Self = Self(0);

    pub fn of(sort: Sort) -> Self {
        Self(sort.index() as u16 + 1)
    }

    fn index(self) -> usize {
        self.0.into()
    }
}

/// `sort(Γ|M)` and `elmt(Γ|M)`. Under [`Strategy::Modulo`] they are sorts of the morphism's target.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))]
pub(super) struct Classes {
    pub sort: Rank,
    pub element: Rank,
}

/// The maps of Definition 8. Where the specification is not injective, they are undefined wherever it is ambiguous.
pub(super) struct Classifier {
    pub strategy: Strategy,
    images: Vec<Sort>,
    sorts: Vec<Option<Sort>>,
    /// The number of ranks in the maps, which leave out the higher levels of a hierarchy.
    count: usize,
    above: Vec<Rank>,
    below: Vec<Rank>,
    rho: Vec<Rank>,
    mu: Vec<Rank>,
}

impl Classifier {
    /// Precondition: the system is functional.
    pub fn new(system: &System) -> Self {
        let all = || system.all_sorts().iter().copied();
        let (strategy, target, images) = match system.morphism() {
            _ if system.is(Class::Injective) => (Strategy::Injective, system, all().collect()),
            Some(morphism) => (
                Strategy::Modulo,
                morphism.target(),
                all().map(|sort| morphism.image(sort)).collect(),
            ),
            None => (Strategy::Inference, system, all().collect()),
        };
        let sorts: Vec<_> = std::iter::once(None).chain(all().map(Some)).collect();
        let (count, index) = (system.sorts().len() + 1, |sort| Rank::of(sort).index());
        let axioms = |key: usize, value: usize| {
            unique(count, target.axioms().iter().map(|axiom| (index(axiom[key]), axiom[value])))
        };
        let rules = |key: usize, value: usize| {
            let entry = |rule: &[Sort; 3]| (index(rule[0]) * count + index(rule[key]), rule[value]);
            unique(count * count, target.rules().iter().map(entry))
        };
        let (above, below) = (axioms(0, 1), axioms(1, 0));
        Self { strategy, images, sorts, count, above, below, rho: rules(1, 2), mu: rules(2, 1) }
    }

    /// The sort of the system that has this rank.
    #[inline]
    pub fn sort(&self, rank: Rank) -> Option<Sort> {
        self.sorts[rank.index()]
    }

    #[inline]
    pub fn rho(&self, first: Rank, second: Rank) -> Rank {
        self.rho[first.index() * self.count + second.index()]
    }

    #[inline]
    pub fn mu(&self, first: Rank, third: Rank) -> Rank {
        self.mu[first.index() * self.count + third.index()]
    }

    /// `sort(s) = s⁺`
    #[inline]
    pub fn of_sort(&self, sort: Sort) -> Classes {
        self.with_sort(self.above[Rank::of(self.images[sort.index()]).index()])
    }

    /// A sort or a product: `elmt(M) = sort(M)⁺`.
    #[inline]
    pub fn with_sort(&self, sort: Rank) -> Classes {
        Classes { sort, element: self.above[sort.index()] }
    }

    /// A variable, an application or a λ: `sort(M) = elmt(M)⁻`.
    #[inline]
    pub fn with_element(&self, element: Rank) -> Classes {
        Classes { sort: self.below[element.index()], element }
    }
}

/// A table with each key's value, where the key has just one.
fn unique(keys: usize, pairs: impl Iterator<Item = (usize, Sort)> + Clone) -> Vec<Rank> {
    let mut table = vec![Rank::UNDEFINED; keys];
    pairs.clone().for_each(|(key, sort)| table[key] = Rank::of(sort));
    for (key, sort) in pairs {
        if table[key] != Rank::of(sort) {
            table[key] = Rank::UNDEFINED;
        }
    }
    table
}

impl Machine {
    /// The sort of a type, or nothing for a top sort. Precondition: the value is the type of a checked term.
    pub fn sort_of(&mut self, system: &System, ty: Value) -> Result<Option<Sort>, OutOfFuel> {
        self.tick()?;
        self.recurse(|machine| match machine.weak_head(ty)? {
            Cell::Sort(sort) => Ok(system.types_of(sort).first().copied()),
            Cell::Product { code, environment, domain } => {
                let variable = machine.fresh(domain);
                let body = machine.instantiate(code, environment, variable);
                let sorts = machine.sort_of(system, domain)?.zip(machine.sort_of(system, body)?);
                Ok(sorts.and_then(|(domain, body)| system.products(domain, body).first().copied()))
            }
            neutral => match machine.type_of_neutral(neutral)? {
                Cell::Sort(sort) => Ok(Some(sort)),
                _ => unreachable!("a type's type is a sort"),
            },
        })
    }

    fn type_of_neutral(&mut self, neutral: Cell) -> Result<Cell, OutOfFuel> {
        let ty = match neutral {
            Cell::Variable { ty, .. } => ty,
            Cell::Stuck { function, argument } => {
                match self.recurse(|machine| machine.type_of_neutral(machine.heap[function]))? {
                    Cell::Product { code, environment, .. } => {
                        self.instantiate(code, environment, argument)
                    }
                    _ => unreachable!("the application was checked"),
                }
            }
            _ => unreachable!("a type that is no sort and no product is neutral"),
        };
        self.weak_head(ty)
    }
}
