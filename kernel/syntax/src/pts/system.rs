//! Specifications (Barthe 1999, Definition 1).

use super::Hierarchy;
use super::classes::Analysis;
use crate::Name;
use std::fmt;
use std::sync::{Arc, OnceLock};

/// The most sorts that a system may have.
pub const MAX_SORTS: usize = 256;

/// A sort, which means something only together with its [`System`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sort(pub(super) u32);

impl Sort {
    /// The position of this sort in [`System::sorts`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A specification: sorts, axioms and rules, and whether conversion includes η. Cloning is cheap.
///
/// Of an infinite hierarchy, [`sorts`](Self::sorts), [`axioms`](Self::axioms) and [`rules`](Self::rules) list the first
/// levels, and the other methods know them all.
#[derive(Clone, Debug)]
pub struct System {
    name: Option<Name>,
    eta: bool,
    is_bidirectional: bool,
    tables: Arc<Tables>,
}

#[derive(Debug)]
struct Tables {
    sorts: Vec<Name>,
    axioms: Vec<[Sort; 2]>,
    rules: Vec<[Sort; 3]>,
    types: Vec<Vec<Sort>>,
    products: Vec<Vec<Sort>>,
    /// If the system goes on above the listed sorts: how, and the name of every level.
    hierarchy: Option<(Hierarchy, Vec<Name>)>,
    analysis: OnceLock<Analysis>,
}

/// Why there is no such system.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SystemError {
    /// No built-in system has this name.
    #[error("there is no system named `{0}`; the built-in ones are {names}", names = System::NAMES.join(", "))]
    Unknown(String),
    /// The list of sorts is empty or too long.
    #[error("a system has from 1 to {MAX_SORTS} sorts, and this one has {0}")]
    SortCount(usize),
    /// Two sorts have one name.
    #[error("the sort `{0}` is declared twice")]
    Repeated(Name),
    /// An axiom or a rule names something that is not a sort.
    #[error("`{0}` is not one of the declared sorts")]
    Undeclared(Name),
}

impl System {
    /// A system from the names of its sorts, its axioms `[s₁, s₂]` and its rules `[s₁, s₂, s₃]`.
    pub fn new(
        sorts: &[&str],
        axioms: &[[&str; 2]],
        rules: &[[&str; 3]],
    ) -> Result<Self, SystemError> {
        if !(1..=MAX_SORTS).contains(&sorts.len()) {
            return Err(SystemError::SortCount(sorts.len()));
        }
        if let Some((_, name)) =
            sorts.iter().enumerate().find(|(index, name)| sorts[..*index].contains(name))
        {
            return Err(SystemError::Repeated(Name::from(*name)));
        }
        fn resolve<const N: usize>(
            sorts: &[&str],
            names: &[&str; N],
        ) -> Result<[Sort; N], SystemError> {
            let mut resolved = [Sort(0); N];
            for (sort, name) in resolved.iter_mut().zip(names) {
                let index = sorts.iter().position(|sort| sort == name);
                *sort =
                    Sort(index.ok_or_else(|| SystemError::Undeclared(Name::from(*name)))? as u32);
            }
            Ok(resolved)
        }
        Ok(Self::assemble(
            sorts.iter().map(|name| Name::from(*name)).collect(),
            axioms.iter().map(|axiom| resolve(sorts, axiom)).collect::<Result<_, _>>()?,
            rules.iter().map(|rule| resolve(sorts, rule)).collect::<Result<_, _>>()?,
        ))
    }

    pub(super) fn assemble(
        sorts: Vec<Name>,
        mut axioms: Vec<[Sort; 2]>,
        mut rules: Vec<[Sort; 3]>,
    ) -> Self {
        fn insert(set: &mut Vec<Sort>, sort: Sort) -> bool {
            let new = !set.contains(&sort);
            set.extend(new.then_some(sort));
            new
        }
        let count = sorts.len();
        let mut types = vec![Vec::new(); count];
        let mut products = vec![Vec::new(); count * count];
        axioms.retain(|&[sort, ty]| insert(&mut types[sort.index()], ty));
        rules.retain(|&[domain, body, sort]| {
            insert(&mut products[domain.index() * count + body.index()], sort)
        });
        let analysis = OnceLock::new();
        let tables = Tables { sorts, axioms, rules, types, products, hierarchy: None, analysis };
        Self { name: None, eta: false, is_bidirectional: false, tables: Arc::new(tables) }
    }

    /// The hierarchy of which these are the first levels. Precondition: the system has not been cloned.
    pub(super) fn continued(mut self, hierarchy: Hierarchy, names: Vec<Name>) -> Self {
        let tables = Arc::get_mut(&mut self.tables).expect("the system has not been cloned");
        tables.types =
            names.iter().zip(0..).map(|(_, it)| Hierarchy::successor(Sort(it)).to_vec()).collect();
        tables.hierarchy = Some((hierarchy, names));
        self
    }

    /// The infinite hierarchy that the system is, if it is one.
    #[doc(hidden)]
    #[inline]
    pub fn hierarchy(&self) -> Option<Hierarchy> {
        self.tables.hierarchy.as_ref().map(|(hierarchy, _)| *hierarchy)
    }

    /// The system with the same sorts and conversion, but other axioms and rules.
    #[doc(hidden)]
    pub fn with_relations(&self, axioms: Vec<[Sort; 2]>, rules: Vec<[Sort; 3]>) -> Self {
        Self::assemble(self.tables.sorts.clone(), axioms, rules).with_eta(self.eta)
    }

    pub(super) fn called(self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The same specification with βη-conversion, or with β-conversion alone.
    #[must_use]
    pub fn with_eta(self, eta: bool) -> Self {
        Self { eta, ..self }
    }

    /// Whether conversion includes η.
    #[inline]
    pub fn eta(&self) -> bool {
        self.eta
    }

    /// The same specification, with terms that are written for a bidirectional checker, or not.
    #[doc(hidden)]
    #[must_use]
    pub fn with_bidirectional(self, is_bidirectional: bool) -> Self {
        Self { is_bidirectional, ..self }
    }

    /// Whether terms are written for a bidirectional checker: a λ needs no domain, and `(M : A)` is a form of its own.
    #[doc(hidden)]
    #[inline]
    pub fn is_bidirectional(&self) -> bool {
        self.is_bidirectional
    }

    /// The name of a built-in system, or `custom`.
    pub fn name(&self) -> &str {
        self.name.as_ref().map_or("custom", Name::as_str)
    }

    /// Every sort, in the order of declaration.
    pub fn sorts(&self) -> impl ExactSizeIterator<Item = Sort> + Clone + use<> {
        (0..self.tables.sorts.len()).map(|index| Sort(index as u32))
    }

    /// The sort with this name.
    pub fn sort(&self, name: &str) -> Option<Sort> {
        if self.hierarchy().is_some() {
            return self.all_sorts().get(Hierarchy::level_in(name)? as usize).copied();
        }
        self.tables.sorts.iter().position(|sort| sort.as_str() == name).map(|it| Sort(it as u32))
    }

    /// The name of a sort of this system.
    pub fn sort_name(&self, sort: Sort) -> &str {
        let names = self.tables.hierarchy.as_ref().map_or(&self.tables.sorts, |(_, names)| names);
        names.get(sort.index()).map_or("?", Name::as_str)
    }

    /// The axioms `s₁ : s₂`.
    #[inline]
    pub fn axioms(&self) -> &[[Sort; 2]] {
        &self.tables.axioms
    }

    /// The rules `(s₁, s₂, s₃)`.
    #[inline]
    pub fn rules(&self) -> &[[Sort; 3]] {
        &self.tables.rules
    }

    /// The sorts that the axioms give to this one: at most one in a functional system, and none for a top sort.
    #[inline]
    pub fn types_of(&self, sort: Sort) -> &[Sort] {
        self.tables.types.get(sort.index()).map_or(&[], Vec::as_slice)
    }

    /// The sorts that the rules give to a product from `domain` to `body`: at most one in a functional system.
    #[inline]
    pub fn products(&self, domain: Sort, body: Sort) -> &[Sort] {
        match self.hierarchy() {
            Some(hierarchy) => hierarchy.product(domain, body),
            None => &self.tables.products[domain.index() * self.tables.sorts.len() + body.index()],
        }
    }

    /// An axiom as a header writes it.
    #[doc(hidden)]
    pub fn show_axiom(&self, [sort, ty]: [Sort; 2]) -> String {
        format!("{} : {}", self.sort_name(sort), self.sort_name(ty))
    }

    /// A rule as a header writes it.
    #[doc(hidden)]
    pub fn show_rule(&self, rule: [Sort; 3]) -> String {
        let [domain, body, sort] = rule.map(|sort| self.sort_name(sort));
        if body == sort {
            format!("({domain}, {body})")
        } else {
            format!("({domain}, {body}, {sort})")
        }
    }

    /// The header that spells out the sorts, the axioms and the rules.
    pub fn specification(&self) -> String {
        let list = |items: Vec<String>| {
            if items.is_empty() { String::new() } else { format!(" {}", items.join(", ")) }
        };
        format!(
            "system {{\n  sorts{};\n  axioms{};\n  rules{};\n{}}}",
            list(self.tables.sorts.iter().map(Name::to_string).collect()),
            list(self.axioms().iter().map(|&axiom| self.show_axiom(axiom)).collect()),
            list(self.rules().iter().map(|&rule| self.show_rule(rule)).collect()),
            if self.eta { "  eta;\n" } else { "" },
        )
    }

    #[inline]
    pub(super) fn analysis(&self) -> &Analysis {
        self.tables.analysis.get_or_init(|| Analysis::of(self))
    }
}

impl PartialEq for System {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        let (left, right) = (&self.tables, &other.tables);
        (&self.name, self.eta, self.is_bidirectional)
            == (&other.name, other.eta, other.is_bidirectional)
            && (Arc::ptr_eq(left, right)
                || (&left.sorts, &left.axioms, &left.rules)
                    == (&right.sorts, &right.axioms, &right.rules))
    }
}

impl Eq for System {}

impl std::hash::Hash for System {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.tables.sorts.len(), self.axioms(), self.rules()).hash(state);
    }
}

/// The shortest header that denotes the system.
impl fmt::Display for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) if self.eta => write!(formatter, "system {name}; eta;"),
            Some(name) => write!(formatter, "system {name};"),
            None => formatter.write_str(&self.specification()),
        }?;
        formatter.write_str(if self.is_bidirectional { " bidirectional;" } else { "" })
    }
}
