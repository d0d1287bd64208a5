//! Classes of specifications (Barthe 1999, Definitions 2 and 26–29).

use super::{Sort, System};
use crate::Name;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// A class of specifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Class {
    /// Definition 2: axioms and rules are partial functions.
    Functional,
    /// Definition 2: functional, and a result determines an axiom's subject and a rule's second sort.
    Injective,
    /// Definition 28: functional, and a result determines a rule's second sort.
    WeaklyInjective,
    /// Definition 26: rules have the form `(s₁, s₂, s₂)`, and axioms are one to one.
    Persistent,
    /// Definition 27: a sort that is the domain of one rule is the domain of a rule to every sort.
    SemiFull,
    /// Definition 27: every pair of sorts has a rule.
    Full,
    /// Definition 29: there is a faithful morphism to an injective specification.
    MInjective,
}

impl Class {
    /// Every class.
    pub const ALL: &[Class] = &[
        Class::Functional,
        Class::Injective,
        Class::WeaklyInjective,
        Class::Persistent,
        Class::SemiFull,
        Class::Full,
        Class::MInjective,
    ];

    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Class::Functional => "functional",
            Class::Injective => "injective",
            Class::WeaklyInjective => "weakly-injective",
            Class::Persistent => "persistent",
            Class::SemiFull => "semi-full",
            Class::Full => "full",
            Class::MInjective => "m-injective",
        }
    }
}

/// The axioms or rules that keep a system out of a class.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Offence(String);

/// A morphism to an injective specification.
#[derive(Clone, Debug)]
pub struct Morphism {
    target: System,
    images: Vec<Sort>,
}

impl Morphism {
    /// The injective specification.
    pub fn target(&self) -> &System {
        &self.target
    }

    /// Where a sort goes.
    pub fn image(&self, sort: Sort) -> Sort {
        // All the levels of a hierarchy have one image, so the last that is listed stands for those above it.
        self.images[sort.index().min(self.images.len() - 1)]
    }
}

#[derive(Debug)]
pub(super) struct Analysis {
    classes: Vec<Result<(), Offence>>,
    quotient: Morphism,
    normalising: bool,
}

impl System {
    /// Whether the system is in the class, and if not, why.
    #[doc(hidden)]
    #[inline]
    pub fn membership(&self, class: Class) -> Result<(), &Offence> {
        self.analysis().classes[class as usize].as_ref().copied()
    }

    /// Whether the system is in the class.
    #[doc(hidden)]
    #[inline]
    pub fn is(&self, class: Class) -> bool {
        self.membership(class).is_ok()
    }

    /// The faithful morphism that identifies the fewest sorts, where the system is M-injective.
    #[doc(hidden)]
    pub fn morphism(&self) -> Option<&Morphism> {
        self.is(Class::MInjective).then(|| self.quotient())
    }

    /// The morphism to an injective specification that identifies the fewest sorts, be it faithful or not.
    #[doc(hidden)]
    pub fn quotient(&self) -> &Morphism {
        &self.analysis().quotient
    }

    /// Whether the system embeds in the extended calculus of constructions, which Luo 1990 proves strongly normalising.
    #[inline]
    pub fn is_known_to_normalise(&self) -> bool {
        self.analysis().normalising
    }
}

impl Analysis {
    pub(super) fn of(system: &System) -> Self {
        let axioms =
            |key: usize, what: &str| match clashes(system.axioms(), |axiom| axiom[key]).next() {
                Some(pair) => offence("axioms", pair.map(|axiom| system.show_axiom(axiom)), what),
                None => Ok(()),
            };
        let rules =
            |key: usize, what: &str| match clashes(system.rules(), |rule| (rule[0], rule[key]))
                .next()
            {
                Some(pair) => offence("rules", pair.map(|rule| system.show_rule(rule)), what),
                None => Ok(()),
            };
        let one_type = axioms(0, "give one sort two types");
        let one_subject = axioms(1, "give two sorts one type");
        let functional = one_type.clone().and(rules(1, "give one product two sorts"));
        let weakly_injective = functional.clone().and(rules(2, "differ only in their second sort"));
        let persistent = match system.rules().iter().find(|rule| rule[1] != rule[2]) {
            Some(&rule) => Err(Offence(format!(
                "the rule {} ends in two different sorts",
                system.show_rule(rule)
            ))),
            None => one_type.and(one_subject.clone()),
        };
        let quotient = quotient(system);
        let classes = vec![
            functional,
            weakly_injective.clone().and(one_subject),
            weakly_injective,
            persistent,
            semi_full(system),
            system.sorts().try_for_each(|domain| rules_from(system, domain)),
            faithful(system, &quotient),
        ];
        Self { classes, quotient, normalising: has_levels(system) }
    }
}

fn offence(noun: &str, [first, second]: [String; 2], what: &str) -> Result<(), Offence> {
    Err(Offence(format!("the {noun} {first} and {second} {what}")))
}

/// Pairs of items with the same key: each later item with the first of its key.
fn clashes<T: Copy, K: Eq + Hash>(
    items: &[T],
    key: impl Fn(T) -> K,
) -> impl Iterator<Item = [T; 2]> {
    let mut first = FxHashMap::default();
    items.iter().enumerate().filter_map(move |(index, &item)| {
        let earlier = *first.entry(key(item)).or_insert(index);
        (earlier != index).then(|| [items[earlier], item])
    })
}

fn rules_from(system: &System, domain: Sort) -> Result<(), Offence> {
    match system.sorts().find(|&body| system.products(domain, body).is_empty()) {
        Some(body) => Err(Offence(format!(
            "there is no rule ({}, {}, _)",
            system.sort_name(domain),
            system.sort_name(body)
        ))),
        None => Ok(()),
    }
}

fn semi_full(system: &System) -> Result<(), Offence> {
    system.rules().iter().try_for_each(|&rule| {
        rules_from(system, rule[0]).map_err(|missing| {
            Offence(format!("{} is a rule, but {missing}", system.show_rule(rule)))
        })
    })
}

/// The image of the system under the least identification of sorts that makes it injective.
///
/// Every morphism to an injective specification identifies at least these sorts, and identifying more only adds pairs
/// that have a rule. So if this morphism is not faithful, none is.
fn quotient(system: &System) -> Morphism {
    let mut images: Vec<Sort> = system.sorts().collect();
    let mut target = system.with_relations(system.axioms().to_vec(), system.rules().to_vec());
    loop {
        let (axioms, rules) = (target.axioms(), target.rules());
        let forced = (clashes(axioms, |axiom| axiom[0]).map(|pair| pair.map(|axiom| axiom[1])))
            .chain(clashes(axioms, |axiom| axiom[1]).map(|pair| pair.map(|axiom| axiom[0])))
            .chain(clashes(rules, |rule| (rule[0], rule[1])).map(|pair| pair.map(|rule| rule[2])))
            .chain(clashes(rules, |rule| (rule[0], rule[2])).map(|pair| pair.map(|rule| rule[1])));
        let mut leaders: Vec<Sort> = target.sorts().collect();
        for pair in forced {
            let [left, right] = pair.map(|sort| leaders[sort.index()]);
            if left != right {
                leaders
                    .iter_mut()
                    .filter(|leader| **leader == left.max(right))
                    .for_each(|it| *it = left.min(right));
            }
        }
        let kept: Vec<Sort> =
            target.sorts().filter(|&sort| leaders[sort.index()] == sort).collect();
        if kept.len() == leaders.len() {
            return Morphism { target, images };
        }
        let renumber =
            |sort: Sort| Sort(kept.partition_point(|&other| other < leaders[sort.index()]) as u32);
        images.iter_mut().for_each(|image| *image = renumber(*image));
        target = System::assemble(
            kept.iter().map(|&sort| Name::from(target.sort_name(sort))).collect(),
            axioms.iter().map(|axiom| axiom.map(renumber)).collect(),
            rules.iter().map(|rule| rule.map(renumber)).collect(),
        );
    }
}

fn faithful(system: &System, morphism: &Morphism) -> Result<(), Offence> {
    for (domain, body) in
        system.sorts().flat_map(|domain| system.sorts().map(move |body| (domain, body)))
    {
        let images = (morphism.image(domain), morphism.image(body));
        if system.products(domain, body).is_empty()
            && !morphism.target.products(images.0, images.1).is_empty()
            && let Some(&rule) = system
                .rules()
                .iter()
                .find(|rule| (morphism.image(rule[0]), morphism.image(rule[1])) == images)
        {
            return Err(Offence(format!(
                "every morphism to an injective specification confuses the rule {} with ({}, {}, _), which is no rule",
                system.show_rule(rule),
                system.sort_name(domain),
                system.sort_name(body),
            )));
        }
    }
    Ok(())
}

/// Whether sorts can be given levels in a cumulative hierarchy whose level 0 alone is impredicative.
fn has_levels(system: &System) -> bool {
    let mut levels = vec![0; system.sorts().len()];
    loop {
        let before = levels.clone();
        for &[sort, ty] in system.axioms() {
            levels[ty.index()] = levels[ty.index()].max(levels[sort.index()] + 1);
        }
        for rule in system.rules() {
            let [domain, body, sort] = rule.map(Sort::index);
            if levels[body] > 0 {
                levels[sort] = levels[sort].max(levels[domain]).max(levels[body]);
            }
        }
        if levels.iter().any(|&level| level >= levels.len()) {
            return false;
        }
        if levels == before {
            return true;
        }
    }
}
