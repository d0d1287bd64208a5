//! Every well-scoped term in every well-formed context, up to a size, by number.

use super::fuel_for;
use lemmafuzz_reference::pts::Kernel;
use lemmafuzz_syntax::pts::{Case, Declaration, System, Term};

/// The most terms in the empty context. All the contexts together multiply that by a small factor.
const MAX_TERMS: u64 = 100_000_000;

/// The most declarations that are tried while the contexts are listed, which happens before the first case.
const MAX_DECLARATIONS: u64 = 2_000_000;

/// There are too many cases of this size to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "there are too many terms of size {size} to enumerate; this system allows sizes up to {allowed}"
)]
pub struct TooMany {
    size: usize,
    allowed: usize,
}

/// The cases with no claimed type, well typed or not, smallest first.
pub struct Enumeration {
    system: System,
    lets: bool,
    /// The number of terms of each size, under each number of variables.
    counts: Vec<Vec<u64>>,
    contexts: Vec<Vec<Declaration>>,
    /// The number of the first case, the context, and the size of the term.
    blocks: Vec<(u64, usize, usize)>,
    total: u64,
}

/// The forms of compound terms.
#[derive(Clone, Copy)]
enum Form {
    App,
    Lam,
    Pi,
    Let,
    AnnotatedLet,
}

impl Form {
    /// The number of binders over each child.
    fn binders(self) -> &'static [usize] {
        match self {
            Form::App => &[0, 0],
            Form::Lam | Form::Pi | Form::Let => &[0, 1],
            Form::AnnotatedLet => &[0, 0, 1],
        }
    }
}

impl Enumeration {
    /// The cases whose context and term have at most `size` nodes together.
    pub fn new(system: &System, lets: bool, size: usize) -> Result<Self, TooMany> {
        const LARGEST: usize = 16;
        let counts = vec![vec![0; 2 * LARGEST + 2]];
        let mut this = Self {
            system: system.clone(),
            lets,
            counts,
            contexts: vec![Vec::new()],
            blocks: Vec::new(),
            total: 0,
        };
        for nodes in 1..=size {
            let row = (0..=2 * LARGEST - nodes).map(|depth| this.count(nodes, depth)).collect();
            this.counts.push(row);
            if nodes == LARGEST
                || this.counts[nodes][0] > MAX_TERMS
                || this.counts[nodes - 1][0] > MAX_DECLARATIONS / 4
            {
                return Err(TooMany { size, allowed: nodes - 1 });
            }
        }
        let mut next = 0;
        while next < this.contexts.len() {
            this.extend_context(next, size);
            next += 1;
        }
        for whole in 1..=size {
            for (index, context) in this.contexts.iter().enumerate() {
                let nodes = whole.saturating_sub(context_size(context));
                if this.counts[nodes][context.len()] > 0 {
                    this.blocks.push((this.total, index, nodes));
                    this.total += this.counts[nodes][context.len()];
                }
            }
        }
        Ok(this)
    }

    /// The number of cases.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The case of this number, if there are that many.
    pub fn case(&self, number: u64) -> Option<Case> {
        let block = self
            .blocks
            .partition_point(|block| block.0 <= number)
            .checked_sub(1)
            .filter(|_| number < self.total)?;
        let (first, context, nodes) = self.blocks[block];
        let context = self.contexts[context].clone();
        let mut case =
            Case { term: self.term(nodes, context.len(), number - first), context, ty: None };
        case.disambiguate(&self.system);
        Some(case)
    }

    fn extend_context(&mut self, index: usize, size: usize) {
        let context = self.contexts[index].clone();
        let Ok(mut reference) = Kernel::in_context(&self.system, &context, fuel_for(size)) else {
            return;
        };
        for nodes in 1..size.saturating_sub(context_size(&context)) {
            for number in 0..self.counts[nodes][context.len()] {
                let ty = self.term(nodes, context.len(), number);
                if reference.sorts(&ty).is_ok() {
                    self.contexts
                        .push([&context[..], &[Declaration { name: "x".into(), ty }]].concat());
                }
            }
        }
    }

    fn forms(&self) -> &'static [Form] {
        use Form::{AnnotatedLet, App, Lam, Let, Pi};
        if self.lets { &[App, Lam, Pi, Let, AnnotatedLet] } else { &[App, Lam, Pi] }
    }

    fn count(&self, nodes: usize, depth: usize) -> u64 {
        match nodes {
            1 => (self.system.sorts().len() + depth) as u64,
            _ => self.forms().iter().fold(0, |sum, form| {
                sum.saturating_add(self.sequences(form.binders(), nodes - 1, depth))
            }),
        }
    }

    /// The number of ways to fill these children with this many nodes in all.
    fn sequences(&self, children: &[usize], nodes: usize, depth: usize) -> u64 {
        let Some((binders, rest)) = children.split_first() else { return u64::from(nodes == 0) };
        let ways = (1..=nodes).map(|own| {
            self.counts[own][depth + binders].saturating_mul(self.sequences(
                rest,
                nodes - own,
                depth,
            ))
        });
        ways.fold(0, u64::saturating_add)
    }

    /// Precondition: `number` is below the count for this size and depth.
    fn term(&self, nodes: usize, depth: usize, mut number: u64) -> Term {
        if nodes == 1 {
            let variable = || Term::Var((number as usize - self.system.sorts().len()) as u32);
            return self.system.sorts().nth(number as usize).map_or_else(variable, Term::Sort);
        }
        let form = select(
            &mut number,
            self.forms().iter().map(|form| self.sequences(form.binders(), nodes - 1, depth)),
        );
        let form = self.forms()[form];
        let mut children = form.binders();
        let mut nodes = nodes - 1;
        let mut next = || {
            let (inner, rest) = (depth + children[0], &children[1..]);
            let own = 1 + select(
                &mut number,
                (1..=nodes)
                    .map(|own| self.counts[own][inner] * self.sequences(rest, nodes - own, depth)),
            );
            let child = self.term(own, inner, number % self.counts[own][inner]);
            number /= self.counts[own][inner];
            nodes -= own;
            children = rest;
            child
        };
        match form {
            Form::App => Term::app(next(), next()),
            Form::Lam => Term::lam("x", next(), next()),
            Form::Pi => Term::pi("x", next(), next()),
            Form::Let => Term::let_in("x", None, next(), next()),
            Form::AnnotatedLet => Term::let_in("x", Some(next()), next(), next()),
        }
    }
}

/// The block that a number falls in. The number becomes its offset there.
fn select(number: &mut u64, mut blocks: impl Iterator<Item = u64>) -> usize {
    blocks
        .position(|length| number.checked_sub(length).map(|rest| *number = rest).is_none())
        .unwrap_or(0)
}

fn context_size(context: &[Declaration]) -> usize {
    context.iter().map(|entry| entry.ty.size()).sum()
}
