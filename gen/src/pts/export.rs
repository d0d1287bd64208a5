//! The finished judgment, with indices in place of identities and with names that capture nothing.
//!
//! The names are chosen on the way, because [`Case::disambiguate`] afterwards would nearly double the generator's work.

use super::builder::{Builder, UNUSED_ASSUMPTION};
use super::expression::{Expr, Node, escape};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::pts::{Case, Declaration, System, Term};

/// An index into [`NAMES`].
pub(super) type NameId = u8;

/// A binder that would capture a variable takes the next name that does not.
const NAMES: [&str; 32] = [
    "_", "x'", "x0", "x", "x1", "x2", "x3", "x4", "y", "y1", "y2", "y3", "z", "z1", "z2", "z3",
    "f", "f1", "f2", "f3", "A", "A1", "A2", "A3", "u", "u1", "u2", "u3", "w", "w1", "w2", "w3",
];

/// The name of an arrow, to which no variable refers.
pub(super) const ANONYMOUS: NameId = 0;

/// The names that binders ask for: `x`, `y`, `x1`, `z`, `x'`, `x0`, `f` and `A`. They are few, so that they clash, and
/// have the suffixes that a kernel's "fresh" names tend to have.
pub(super) const WANTED: [NameId; 8] = [3, 8, 4, 12, 1, 2, 16, 20];

/// Past the end of the table, a name is this and the binder's level, which no other in scope has.
const SPARE: Name = Name::fixed("v");

/// Whether an exported binder might have the name of a sort.
pub(super) fn may_hide_a_sort(system: &System) -> bool {
    system
        .sorts()
        .map(|sort| system.sort_name(sort))
        .any(|sort| sort.starts_with(SPARE.as_str()) || NAMES.contains(&sort))
}

/// The nearest binder of a name.
#[derive(Clone, Copy, Default)]
struct Holder {
    /// The mark of its variable, if it is a declaration of the context that something uses.
    mark: u64,
    /// One more than its level, if it is in the term.
    depth: u32,
}

struct Export<'a> {
    /// The level of each variable of the context, by its identity.
    levels: &'a mut [u32],
    holders: [Holder; NAMES.len()],
}

impl<'a> Builder<'a, '_> {
    pub fn export(&self, term: Expr<'a>, ty: Expr<'a>) -> Case {
        let bump = self.arena.0;
        let levels = bump.alloc_slice_fill_copy(self.variables.len(), 0);
        let mut export = Export { levels, holders: Default::default() };
        // For each declaration, the marks of all that follows it.
        let later = bump.alloc_slice_fill_copy(self.context.len(), 0);
        let mut marks = term.marks | ty.marks;
        for (later, &id) in later.iter_mut().zip(&self.context).rev() {
            *later = marks;
            marks |= self.variable(id).written.marks;
        }
        let context = self.context.iter().zip(&*later).enumerate().map(|(level, (&id, &marks))| {
            let variable = self.variable(id);
            let level = level as u32;
            let ty = export.term(variable.written, level);
            let mark = if variable.appeal == UNUSED_ASSUMPTION { 0 } else { id.mark() };
            let name = export.choose(variable.name, |holder| holder.mark & marks != 0);
            export.hold(name, Holder { mark, depth: 0 });
            export.levels[id.0 as usize] = level;
            Declaration { name: spelled(name, level), ty }
        });
        let context = context.collect();
        let depth = self.context.len() as u32;
        let mut case =
            Case { context, term: export.term(term, depth), ty: Some(export.term(ty, depth)) };
        if self.generator.may_hide_a_sort {
            case.disambiguate(&self.generator.finite);
        }
        case
    }
}

fn spelled(name: usize, level: u32) -> Name {
    NAMES.get(name).map_or_else(|| SPARE.numbered(level as usize), |text| Name::fixed(text))
}

impl Export<'_> {
    /// The first name from the wanted one on whose holder is not in use.
    fn choose(&self, wanted: NameId, in_use: impl Fn(&Holder) -> bool) -> usize {
        let mut name = usize::from(wanted);
        while self.holders.get(name).is_some_and(&in_use) {
            name += 1;
        }
        name
    }

    /// Gives a name to a new holder, and returns the one that had it.
    fn hold(&mut self, name: usize, holder: Holder) -> Holder {
        self.holders.get_mut(name).map_or(holder, |place| std::mem::replace(place, holder))
    }

    fn term(&mut self, expr: Expr<'_>, depth: u32) -> Term {
        match expr.node {
            Node::Sort(sort) => Term::Sort(sort),
            Node::Bound(index) => Term::Var(index),
            Node::Free(id) | Node::Defined(id, _) => {
                Term::Var(depth - 1 - self.levels[id.0 as usize])
            }

            Node::App(function, argument) => {
                Term::app(self.term(function, depth), self.term(argument, depth))
            }
            Node::Pi(binder) if binder.name == ANONYMOUS && binder.body.escaping & 1 == 0 => {
                let domain = self.term(binder.domain, depth);
                Term::pi(Name::ANONYMOUS, domain, self.term(binder.body, depth + 1))
            }

            Node::Lam(binder) | Node::Pi(binder) => {
                let domain = self.term(binder.domain, depth);
                let (name, body) = self.scope(binder.name, binder.body, depth);
                match expr.node {
                    Node::Lam(_) => Term::lam(spelled(name, depth), domain, body),
                    _ => Term::pi(spelled(name, depth), domain, body),
                }
            }
            Node::Let { name, annotation, value, body } => {
                let (annotation, value) =
                    (annotation.map(|ty| self.term(ty, depth)), self.term(value, depth));
                let (name, body) = self.scope(name, body, depth);
                Term::let_in(spelled(name, depth), annotation, value, body)
            }
        }
    }

    /// The name of a binder at this level, and its body.
    fn scope(&mut self, wanted: NameId, body: Expr<'_>, level: u32) -> (usize, Term) {
        // A disguise can make the body of an arrow mention its variable, which then needs a name.
        let name = self.choose(wanted.max(ANONYMOUS + 1), |holder| {
            holder.mark & body.marks != 0 || escape(level + 1 - holder.depth) & body.escaping != 0
        });
        let outer = self.hold(name, Holder { mark: 0, depth: level + 1 });
        let body = self.term(body, level + 1);
        self.hold(name, outer);
        (name, body)
    }
}
