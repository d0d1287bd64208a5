//! Cases that each have a specification of their own.

use super::specification::Specification;
use super::specification_space::{MOST_SORTS, Space};
use super::{Enumeration, Generator, fuel_for};
use crate::Choices;
use crate::walk::Telescope;
use lemmafuzz_reference::pts::{Kernel, shift};
use lemmafuzz_syntax::pts::{Case, Class, System, Term};

/// The most sorts of a random specification, unless the family's name says otherwise.
const USUAL_SORTS: usize = 4;

/// How often a specification is drawn before the family gives up on finding one in its class.
const DRAWS: usize = 16;

/// The specifications that a name such as `random`, `random-injective` or `all-functional-2` stands for.
pub struct Family {
    class: Option<Class>,
    sorts: Option<usize>,
    /// Whether cases take the specifications in turn, in place of random ones.
    in_turn: bool,
    spaces: Vec<Space>,
    /// In an exhaustive run, the terms for each of the spaces.
    terms: Vec<Enumeration>,
}

impl Family {
    /// Reads `random` or `all`, then perhaps a class, then perhaps the most sorts, with `-` between them.
    pub fn named(name: &str) -> Option<Self> {
        let digit = |(rest, last): (_, &str)| match last.as_bytes() {
            [digit @ b'1'..=b'9'] => Some((rest, Some(usize::from(digit - b'0')))),
            _ => None,
        };
        let (name, sorts) = name.rsplit_once('-').and_then(digit).unwrap_or((name, None));
        let (order, class) = match name.split_once('-') {
            Some((order, class)) => {
                (order, Some(*Class::ALL.iter().find(|it| it.name() == class)?))
            }
            None => (name, None),
        };
        let family =
            Self { class, sorts, in_turn: order == "all", spaces: Vec::new(), terms: Vec::new() };
        matches!(order, "random" | "all").then_some(family)
    }

    /// The family, ready to run: on random terms, or on every term of up to `exhaustive` nodes in every specification.
    /// The error says which limit that is past.
    pub fn prepared(mut self, exhaustive: Option<usize>) -> Result<Self, String> {
        if !self.in_turn && exhaustive.is_none() {
            return Ok(self);
        }
        let most = self.sorts.unwrap_or(MOST_SORTS);
        if most > MOST_SORTS {
            return Err(format!("specifications can be enumerated up to {MOST_SORTS} sorts"));
        }
        self.spaces = (1..=most).map(|sorts| Space::new(self.class, sorts)).collect();
        let Some(size) = exhaustive else { return Ok(self) };
        // With every axiom and rule, a context is well formed if it is in any specification.
        for sorts in (1..=most).rev() {
            let space = Space::new(None, sorts);
            let largest = space.specification(space.total() - 1).into_system();
            let terms = largest.map(|system| Enumeration::new(&system, false, size)).transpose();
            self.terms.extend(terms.map_err(|error| error.to_string())?);
        }
        self.terms.reverse();
        Ok(self)
    }

    /// A specification with a well-typed case or a near miss, unless this attempt gives up.
    ///
    /// `all` takes the specification of the case's number, if the choices have one, and starts again after the last.
    pub fn case(
        &self,
        choices: &mut Choices<'_>,
        size: usize,
        near_miss: bool,
    ) -> Option<(System, Case)> {
        let system = match choices.case().filter(|_| self.in_turn) {
            Some(number) => self.numbered(number % self.specifications()?, |_| 1)?.0,
            None => (0..DRAWS).find_map(|_| self.draw(choices))?,
        };
        let generator = Generator::new(&system, false);
        let case = match near_miss {
            false => generator.well_typed(choices, size)?,
            true if choices.chance(1, 2) => {
                expanded(&system, generator.well_typed(choices, size)?, choices)
            }
            true => generator.near_miss(choices, size)?,
        };
        Some((system, case))
    }

    /// The number of specifications that cases go through in order, if they do. For M-injectivity, it counts those
    /// outside the class too, whose cases are skipped.
    pub fn specifications(&self) -> Option<u64> {
        self.spaces.iter().map(Space::total).reduce(u64::saturating_add)
    }

    /// In an exhaustive run, the number of cases.
    pub fn exhaustive(&self) -> Option<u64> {
        let blocks = self.spaces.iter().zip(&self.terms);
        blocks
            .map(|(space, terms)| space.total().saturating_mul(terms.total()))
            .reduce(u64::saturating_add)
    }

    /// In an exhaustive run, the case of this number, if its specification is in the class.
    pub fn enumerated(&self, number: u64) -> Option<(System, Case)> {
        self.terms.first()?;
        let (system, term) = self.numbered(number, |space| self.terms[space.sorts - 1].total())?;
        let case = self.terms[system.sorts().len() - 1].case(term)?;
        Some((system, case))
    }

    /// The case in smaller specifications of the class, and in some of the same size.
    pub fn smaller(&self, system: &System, case: &Case) -> Vec<(System, Case)> {
        let specification = Specification::of(system);
        let sorts = 0..specification.sorts;
        let pairs = sorts.clone().flat_map(|gone| sorts.clone().map(move |heir| (gone, heir)));
        let fewer = pairs.filter(|(gone, heir)| gone != heir).flat_map(|(gone, heir)| {
            [false, true].map(|merge| specification.without_sort(gone, heir, merge))
        });
        let others = specification.variants().into_iter().map(|it| (it, sorts.clone().collect()));
        let variants = fewer.chain(others).filter_map(|(specification, images)| {
            let system = self.member(specification)?;
            let case = moved(case, &system, &images);
            Some((system, case))
        });
        variants.collect()
    }

    fn member(&self, specification: Specification) -> Option<System> {
        specification.into_system().filter(|it| self.class.is_none_or(|class| it.is(class)))
    }

    fn draw(&self, choices: &mut Choices<'_>) -> Option<System> {
        let most = self.sorts.unwrap_or(if self.in_turn { MOST_SORTS } else { USUAL_SORTS });
        // One sort has only two specifications with an axiom.
        let weight = |sorts| match sorts {
            1 => 1,
            3 => 20,
            _ => 10,
        };
        let sorts = 1 + choices.weighted((1..=most).map(weight))?;
        self.member(Specification::draw(self.class, sorts, choices))
    }

    /// The specification that a number falls in when each takes `width` numbers, and the offset there.
    fn numbered(&self, mut number: u64, width: impl Fn(&Space) -> u64) -> Option<(System, u64)> {
        for space in &self.spaces {
            let width = width(space);
            match number.checked_sub(space.total().saturating_mul(width)) {
                Some(rest) => number = rest,
                None => {
                    return Some((
                        self.member(space.specification(number / width))?,
                        number % width,
                    ));
                }
            }
        }
        None
    }
}

/// The case in another system, whose sorts of these numbers replace its own.
fn moved(case: &Case, system: &System, images: &[usize]) -> Case {
    fn rename(term: &Term, system: &System, images: &[usize]) -> Term {
        match term {
            Term::Sort(old) => Term::Sort(system.sorts().nth(images[old.index()]).unwrap_or(*old)),
            _ => term.map(|child, _| rename(child, system, images)),
        }
    }
    let mut case = case.map_parts(&mut |part, _| rename(part, system, images));
    case.disambiguate(system);
    case
}

/// The case with some declared types `A` expanded to `(λx:s. x) A`, for one of the sorts `s` of `A`.
///
/// The generator gives each type one sort and keeps to it. Where a type has several, this takes away the others.
fn expanded(system: &System, case: Case, choices: &mut Choices<'_>) -> Case {
    let mut reference = Kernel::new(system, fuel_for(case.size()));
    let mut changed = case.clone();
    let depth = case.context.len();
    // The indices of the variables whose types have lost a sort.
    let mut narrowed = Vec::new();
    for (level, entry) in changed.context.iter_mut().enumerate() {
        let sorts = reference.sorts(&entry.ty).unwrap_or_default();
        if let Some(&sort) = choices.pick(&sorts)
            && (sorts.len() > 1 || choices.chance(1, 2))
        {
            let redex = Term::app(Term::lam("x", Term::Sort(sort), Term::Var(0)), entry.ty.clone());
            if let Ok(left) = reference.sorts(&redex) {
                narrowed.extend((left.len() < sorts.len()).then_some((depth - level) as u32));
                entry.ty = redex;
            }
        }
        if reference.assume(&entry.name, &entry.ty).is_err() {
            return case;
        }
    }
    // Only (abstraction) asks for the sorts of a type that was inferred, so mostly a λ returns such a variable.
    if let Some(&result) = choices.pick(&narrowed)
        && choices.chance(2, 3)
    {
        let level = choices.below(depth);
        let domain = shift(&changed.context[level].ty, (depth - level) as u32, 0);
        changed = changed.with(Term::lam("x", domain, Term::Var(result)), None);
    }
    changed.disambiguate(system);
    changed
}
