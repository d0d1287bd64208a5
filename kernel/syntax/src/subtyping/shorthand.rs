//! `(x : Nat)` in a pattern, which stands for one equation for each constructor (section 7.3.2).

use crate::algebraic::reader::Reader;
use crate::algebraic::{Equation, Kind, Located, Term, Variant};
use crate::{Name, Span, SyntaxError};
use std::slice::Iter;

/// A variable of a pattern, counted from the left, and the constructors that it ranges over.
pub(super) struct Constraint<'a> {
    pub variable: usize,
    pub variants: &'a [Variant],
}

/// Adds an equation for each way to pick the constructors. Precondition: the constraints are in order.
pub(super) fn expand(
    reader: &mut Reader<'_>,
    (equation, body): (&Equation, &Located),
    constraints: &[Constraint<'_>],
    equations: &mut Vec<(Equation, Located)>,
) -> Result<(), SyntaxError> {
    let count = constraints.iter().fold(1, |count, it| it.variants.len().saturating_mul(count));
    let nodes = equation.pattern.size() + equation.body.size();
    reader.keep(count.saturating_mul(2 + nodes))?;
    for mut number in 0..count {
        let mut picked = vec![None; equation.names.len()];
        for Constraint { variable, variants } in constraints.iter().rev() {
            picked[*variable] = Some(&variants[number % variants.len()]);
            number /= variants.len();
        }
        let most = picked.iter().flatten().map(|it| it.fields.len()).max().unwrap_or(0);
        reader.keep(most.saturating_mul(nodes))?;
        let (mut names, mut images) = (Vec::<Name>::new(), Vec::new());
        for (name, variant) in equation.names.iter().zip(picked) {
            images.push((names.len(), variant));
            match variant {
                Some(it) => names.extend((1..=it.fields.len()).map(|index| name.numbered(index))),
                None => names.push(name.clone()),
            }
        }
        let mut writer = Writer { images, count: names.len(), old: [].iter(), spans: Vec::new() };
        let pattern = writer.term(&equation.pattern, 0);
        writer.old = body.spans.iter();
        let term = writer.term(&equation.body, 0);
        let located = Located { term: term.clone(), span: body.span, spans: writer.spans.into() };
        equations.push((Equation { names, pattern, body: term }, located));
    }
    Ok(())
}

/// Writes a side of an equation over the variables of one of its expansions.
struct Writer<'a> {
    /// For each old variable, the first of the new ones, and the constructor that takes them.
    images: Vec<(usize, Option<&'a Variant>)>,
    /// The number of new variables.
    count: usize,
    /// The places of the nodes still to be written, in postorder.
    old: Iter<'a, Span>,
    spans: Vec<Span>,
}

impl Writer<'_> {
    fn term(&mut self, term: &Term, binders: u32) -> Term {
        let (written, nodes) = match term.kind() {
            Kind::Var(index) if *index >= binders => {
                let image = self.image((index - binders) as usize, binders);
                (image.clone(), image.size())
            }
            _ => (term.map(|child, more| self.term(child, binders + more)), 1),
        };
        self.spans
            .extend(self.old.next().into_iter().flat_map(|&it| std::iter::repeat_n(it, nodes)));
        written
    }

    /// What stands for an old variable. One that is unbound stays so.
    fn image(&self, index: usize, binders: u32) -> Term {
        let variable = |level: usize| Term::var((self.count - 1 - level) as u32 + binders);
        match self.images.iter().rev().nth(index) {
            Some(&(first, Some(variant))) => Term::from(Kind::Con(variant.constructor()))
                .apply((first..first + variant.fields.len()).map(variable)),
            Some(&(level, None)) => variable(level),
            None => Term::var(self.count as u32 + binders),
        }
    }
}
