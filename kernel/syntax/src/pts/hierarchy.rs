//! Infinite hierarchies: `Type0 : Type1 : …`, where the number in a sort's name is its level.
//!
//! [`System::sorts`], [`System::axioms`] and [`System::rules`] list the first levels alone. [`System::types_of`] and
//! [`System::products`] go on above them, further than any judgment that can be written needs.

use super::{Case, MAX_SORTS, Sort, System, Term};

/// The levels that a hierarchy lists.
const LISTED_LEVELS: u32 = 10;

/// The levels that generated cases are made of. More would only make each rule rarer.
const GENERATED_LEVELS: u32 = 4;

/// How far above the highest level in a judgment its derivation may go: `λ(x : A) → Type0` has the type `A → Type1`,
/// whose sort is `Type2`.
const HEADROOM: u32 = 2;

/// Each level's sort, for the functions that return a slice of sorts.
static LEVELS: [Sort; MAX_SORTS] = {
    let (mut levels, mut level) = ([Sort(0); MAX_SORTS], 0);
    while level < MAX_SORTS {
        levels[level] = Sort(level as u32);
        level += 1;
    }
    levels
};

/// An infinite hierarchy, in which a product is in the greater of the levels of its domain and its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hierarchy {
    /// There is no exception.
    Predicative,
    /// A product whose body is in level 0 is in level 0.
    Impredicative,
}

impl Hierarchy {
    /// What stands before the level in the name of a sort.
    pub const PREFIX: &str = "Type";

    /// The highest level that a file may have.
    pub const HIGHEST_WRITTEN: u32 = 250;

    /// The highest level that a request may have. The listed levels are then enough to answer it.
    pub const HIGHEST_ASKED: u32 = LISTED_LEVELS - 1 - HEADROOM;

    pub(super) fn system(self) -> System {
        let names = (0..MAX_SORTS).map(|level| format!("{}{level}", Self::PREFIX).as_str().into());
        self.cut(LISTED_LEVELS).continued(self, names.collect())
    }

    /// The finite system of the first levels. What it derives, the hierarchy derives.
    fn cut(self, levels: u32) -> System {
        let sorts = &LEVELS[..levels as usize];
        let names = sorts.iter().map(|sort| format!("{}{}", Self::PREFIX, sort.0).as_str().into());
        let axioms = sorts.windows(2).map(|pair| [pair[0], pair[1]]);
        let rules = sorts.iter().flat_map(|&domain| {
            sorts.iter().map(move |&body| [domain, body, self.product(domain, body)[0]])
        });
        System::assemble(names.collect(), axioms.collect(), rules.collect())
    }

    pub(super) fn successor(sort: Sort) -> &'static [Sort] {
        LEVELS.get(sort.index() + 1..=sort.index() + 1).unwrap_or_default()
    }

    pub(super) fn product(self, domain: Sort, body: Sort) -> &'static [Sort] {
        let sort = if self == Self::Impredicative && body.0 == 0 { body } else { domain.max(body) };
        std::slice::from_ref(&LEVELS[sort.index()])
    }

    /// The level in a name such as `Type3`. One that does not fit is the greatest number.
    pub(super) fn level_in(name: &str) -> Option<u32> {
        let digits = name.strip_prefix(Self::PREFIX)?;
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        (is_number && (digits == "0" || !digits.starts_with('0')))
            .then(|| digits.parse().unwrap_or(u32::MAX))
    }
}

impl System {
    /// The level of a sort, if the system is an infinite hierarchy: 3 for `Type3`.
    pub fn level(&self, sort: Sort) -> Option<u32> {
        self.hierarchy().map(|_| sort.0)
    }

    /// The same system, or if it is an infinite hierarchy, the levels that generated cases are made of.
    #[doc(hidden)]
    pub fn for_generation(&self) -> System {
        self.cut(GENERATED_LEVELS)
    }

    /// The same system, or if it is an infinite hierarchy, the levels that judgments about these terms need.
    #[doc(hidden)]
    pub fn for_terms<'a>(&self, terms: impl Iterator<Item = &'a Term>) -> System {
        self.cut(terms.map(highest_level).max().unwrap_or(0) + HEADROOM + 1)
    }

    fn cut(&self, levels: u32) -> System {
        self.hierarchy().map_or_else(|| self.clone(), |it| it.cut(levels).with_eta(self.eta()))
    }

    /// Whether the case is in a hierarchy, and has a level that is too high for a request.
    #[doc(hidden)]
    pub fn is_too_high(&self, case: &Case) -> bool {
        self.hierarchy().is_some()
            && case.parts().any(|(part, _)| highest_level(part) > Hierarchy::HIGHEST_ASKED)
    }

    /// The sort that a kernel means by this name. Past the last level that has a sort, that is the last: no request
    /// tells them apart.
    pub(super) fn answered_sort(&self, name: &str) -> Option<Sort> {
        let level = || Hierarchy::level_in(name).filter(|_| self.hierarchy().is_some());
        self.sort(name).or_else(|| level().and(LEVELS.last().copied()))
    }

    /// The sorts that terms can have: those that are listed, and the higher levels of a hierarchy.
    #[doc(hidden)]
    pub fn all_sorts(&self) -> &'static [Sort] {
        &LEVELS[..if self.hierarchy().is_some() { MAX_SORTS } else { self.sorts().len() }]
    }

    /// The sort, its type, the type of that, and so on. A cycle is cut off once it has been through every sort.
    #[doc(hidden)]
    pub fn tower(&self, sort: Sort) -> impl Iterator<Item = Sort> {
        let types = std::iter::successors(Some(sort), |&sort| self.types_of(sort).first().copied());
        types.take(self.all_sorts().len())
    }

    /// Whether some sort has all the others in its [`tower`](Self::tower), which either ends or has that sort alone.
    #[doc(hidden)]
    pub fn is_chain(&self) -> bool {
        let count = self.all_sorts().len();
        let ends_last = |sort| self.tower(sort).position(|it| self.types_of(it).is_empty());
        count == 1 || self.sorts().any(|sort| ends_last(sort) == Some(count - 1))
    }
}

fn highest_level(term: &Term) -> u32 {
    match term {
        Term::Sort(sort) if *sort != Sort::ERASED => sort.0,
        _ => term
            .descend(|| term.children().map(|(child, _)| highest_level(child)).max())
            .unwrap_or(0),
    }
}
