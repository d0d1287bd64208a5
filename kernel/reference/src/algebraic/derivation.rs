//! Derivations of `sized` and of `subtyping`. Only the two modules `rules` make them.

use super::chain::Chain;
use lemmafuzz_syntax::algebraic::{Printer, Term, Type, Variable};
use lemmafuzz_syntax::{Fuel, Line, Name, OutOfFuel, deep, outline};
use std::collections::BTreeSet;

/// The most bytes of a term or a type in a line.
const WIDTH: usize = 200;

/// The most variables of a context that a line shows.
const SHOWN: usize = 6;

/// What a judgment assumes beyond its scope.
pub(crate) type Context = Chain<Entry>;

pub(crate) struct Entry {
    pub name: Name,
    pub ty: Type,
    /// A type that may have every stage variable of this entry and those before it.
    newest: Type,
}

impl Context {
    pub fn bind(&self, name: &Name, ty: &Type) -> Context {
        let newest = self.items().next().map(|it| &it.newest).filter(|it| it.is_as_new_as(ty));
        self.with(Entry {
            name: name.clone(),
            ty: ty.clone(),
            newest: newest.unwrap_or(ty).clone(),
        })
    }

    /// Whether the stage variable occurs, and the steps that it took to tell.
    pub fn has_stage(&self, variable: &Variable) -> (bool, u64) {
        let suspects = self.items().take_while(|it| it.newest.may_have_stage(variable));
        suspects
            .fold((false, 0), |(found, steps), it| (found || it.ty.has_stage(variable), steps + 1))
    }
}

/// A derivation of `Γ ⊢ e : σ`, every step of which has been checked.
pub struct Derivation {
    pub(crate) rule: &'static str,
    pub(crate) context: Context,
    pub(crate) term: Term,
    pub(crate) ty: Type,
    /// The rules of Figure 5.2 that the guard of a `letrec` uses, as bits.
    pub(crate) guard: u16,
    pub(crate) premises: Vec<Derivation>,
}

impl Drop for Derivation {
    fn drop(&mut self) {
        if !self.premises.is_empty() {
            deep(|| self.premises.clear());
        }
    }
}

impl Derivation {
    /// The type in the conclusion.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    fn steps(&self) -> impl Iterator<Item = (&Derivation, usize, Option<usize>)> {
        outline(self, |step| std::ptr::from_ref(step).addr(), |step| step.premises.iter())
    }

    /// The names of the rules used, each once.
    pub fn rules(&self) -> Vec<String> {
        let (mut names, mut guard, mut pending) = (BTreeSet::new(), 0, vec![self]);
        while let Some(step) = pending.pop() {
            names.insert(step.rule);
            guard |= step.guard;
            pending.extend(&step.premises);
        }
        let guard = (1..=8).filter(|rule| guard >> rule & 1 == 1).map(|it| format!("guard {it}"));
        names.into_iter().map(str::to_owned).chain(guard).collect()
    }

    /// The steps from the root down, given a printer for the scope. The variables bound in the term are the context of
    /// each line. Some of them stay bound in the printer.
    pub fn lines<'a>(&'a self, printer: &'a mut Printer) -> impl Iterator<Item = Line> {
        // The number of variables in scope at each step on the way to this one, and its context.
        let (outer, mut path) = (printer.depth(), Vec::<(usize, &Context)>::new());
        self.steps().map(move |(step, depth, repeats)| {
            path.truncate(depth);
            let (count, above) = path.last().copied().unwrap_or((outer, &step.context));
            printer.leave(count);
            let links = std::iter::successors(Some(&step.context), |it| Some(it.split()?.1));
            let new = links.take_while(|it| !it.is(above)).filter_map(Chain::split);
            Vec::from_iter(new).iter().rev().for_each(|(it, _)| drop(printer.bind(&it.name)));
            path.push((printer.depth(), &step.context));
            let shown =
                step.context.items().take(SHOWN).zip(0..).map(|(Entry { ty, .. }, index)| {
                    format!("{} : {}", printer.name(index), ty.abbreviated(WIDTH))
                });
            let more = (printer.depth() > outer + SHOWN).then(|| "…".to_owned());
            let mut context = Vec::from_iter(shown.chain(more));
            context.reverse();
            let (term, ty) = (printer.term_within(&step.term, WIDTH), step.ty.abbreviated(WIDTH));
            let judgment = format!("{} ⊢ {term} : {ty}", context.join(", "));
            Line { depth, rule: step.rule, judgment: judgment.trim_start().to_owned(), repeats }
        })
    }
}

/// What a step of a derivation costs, so that fuel bounds memory.
pub(crate) const STEP: u64 = 16;

/// Pays for what a step's type took to make or to compare. Most often, its parts are shared and it took little.
pub(crate) fn pay(fuel: &mut Fuel, step: &Derivation, conditions: u64) -> Result<(), OutOfFuel> {
    let made = matches!(step.rule, "cons" | "fun").then(|| step.ty.uncurried().0.len() as u64);
    fuel.spend(conditions + step.ty.size() as u64 / 64 + 4 * made.unwrap_or(0))
}
