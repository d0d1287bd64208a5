//! Names that make a counterexample easy to read.

use super::features::is_kind;
use super::small_fuel;
use crate::walk::Telescope;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::pts::{Case, System, Term};

/// How many names of each class have been given.
#[derive(Default)]
struct Counts {
    types: usize,
    functions: usize,
    others: usize,
}

fn take(letters: &str, count: &mut usize) -> Name {
    *count += 1;
    crate::lettered(letters, *count - 1)
}

/// The same case with a different name for each variable: capitals for types, and `_` in arrows.
pub fn tidy_names(system: &System, case: &Case) -> Case {
    fn next(counts: &mut Counts, ty: Option<&Term>) -> Name {
        match ty {
            Some(ty) if is_kind(ty, &mut small_fuel()) => take("ABCDEFGH", &mut counts.types),
            Some(Term::Pi(_)) => take("fghk", &mut counts.functions),
            _ => take("xyzuvw", &mut counts.others),
        }
    }
    fn rename(term: &Term, counts: &mut Counts) -> Term {
        term.descend(|| match term {
            Term::Pi(node) if !node.body.mentions(0) => {
                Term::pi(Name::ANONYMOUS, rename(&node.domain, counts), rename(&node.body, counts))
            }
            Term::Pi(node) => Term::pi(
                next(counts, Some(&node.domain)),
                rename(&node.domain, counts),
                rename(&node.body, counts),
            ),
            Term::Lam(node) => Term::lam(
                next(counts, Some(&node.domain)),
                rename(&node.domain, counts),
                rename(&node.body, counts),
            ),
            Term::Let(node) => Term::let_in(
                next(counts, node.annotation.as_ref()),
                node.annotation.as_ref().map(|ty| rename(ty, counts)),
                rename(&node.value, counts),
                rename(&node.body, counts),
            ),
            _ => term.map(|child, _| rename(child, counts)),
        })
    }
    let mut counts = Counts::default();
    let names: Vec<Name> =
        case.context.iter().map(|entry| next(&mut counts, Some(&entry.ty))).collect();
    let mut tidy = case.map_parts(&mut |term, _| rename(term, &mut counts));
    tidy.context.iter_mut().zip(names).for_each(|(entry, name)| entry.name = name);
    tidy.disambiguate(system);
    tidy
}
