//! Derivations as data. Anyone can build one; the reference kernel says whether it is right.

use super::{Language, Printer, Term};
use crate::Line;
use crate::{Name, deep};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What introduced a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A `λ`, a `∀` or a pattern.
    Assumed,
    /// A `let`, with this value, which is in the variable's scope. These are the paper's δ-rules `D`.
    Defined(Term),
    /// It is the type constructor of a `data` with this many data constructors.
    Type(u32),
    /// It is a data constructor, this many entries after its type constructor.
    Constructor(u32),
}

/// One variable of a context.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// Its name.
    pub name: Name,
    /// Its type, in the scope of the entries before it.
    pub ty: Term,
    /// What introduced it.
    pub role: Role,
}

impl Entry {
    /// `name : ty`
    pub fn assumed(name: &Name, ty: &Term) -> Self {
        Self { name: name.clone(), ty: ty.clone(), role: Role::Assumed }
    }
}

/// The paper's `D; Γ`. Prefixes are shared, and `==` ignores names.
#[derive(Clone, Debug, Default)]
pub struct Context(Option<Arc<Link>>);

#[derive(Debug)]
struct Link {
    rest: Context,
    entry: Entry,
    depth: u32,
    /// The prefix whose depth is this one's without its lowest set bit, which makes look-up fast.
    shortcut: Context,
}

impl Context {
    /// This context with more entries.
    #[must_use]
    pub fn extended(&self, entries: impl IntoIterator<Item = Entry>) -> Context {
        entries.into_iter().fold(self.clone(), |rest, entry| {
            let depth = rest.depth() + 1;
            let shortcut = rest.prefix(depth & (depth - 1)).clone();
            Context(Some(Arc::new(Link { rest, entry, depth, shortcut })))
        })
    }

    /// The number of entries.
    pub fn depth(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    /// The context before the last entry, and that entry.
    #[inline]
    pub fn split(&self) -> Option<(&Context, &Entry)> {
        self.0.as_deref().map(|link| (&link.rest, &link.entry))
    }

    /// The entries by index: innermost first.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.split(), |(rest, _)| rest.split()).map(|(_, entry)| entry)
    }

    /// The entry of a variable.
    pub fn get(&self, index: u32) -> Option<&Entry> {
        self.prefix(self.depth().checked_sub(index)?).split().map(|(_, entry)| entry)
    }

    fn prefix(&self, depth: u32) -> &Context {
        let mut context = self;
        while let Some(link) = context.0.as_deref().filter(|link| link.depth > depth) {
            context = if link.shortcut.depth() >= depth { &link.shortcut } else { &link.rest };
        }
        context
    }

    /// The names, outermost first.
    pub fn names(&self) -> Vec<Name> {
        Vec::from_iter(self.entries()).into_iter().rev().map(|it| it.name.clone()).collect()
    }
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        let mut unshared = self.entries().zip(other.entries());
        self.depth() == other.depth()
            && (unshared.by_ref().take_while(|(left, right)| !std::ptr::eq(*left, *right)))
                .all(|(left, right)| left.ty == right.ty && left.role == right.role)
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if self.depth > 100 {
            deep(|| (self.shortcut.0, self.rest.0) = (None, None));
        }
    }
}

/// `context ⊢ term : ty`
#[derive(Clone, Debug, PartialEq)]
pub struct Judgment {
    /// The variables in scope.
    pub context: Context,
    /// The subject.
    pub term: Term,
    /// Its type.
    pub ty: Term,
}

impl Judgment {
    /// The judgment on one line, with large terms and long contexts cut short.
    pub fn show(&self, language: &Language) -> String {
        let shown: Vec<&Entry> = self.context.entries().take(40).collect();
        let mut hidden = self.context.names();
        hidden.truncate(hidden.len() - shown.len());
        let mut pieces = Vec::from_iter(hidden.first().map(|_| "…".to_owned()));
        let mut printer = Printer::new(language, hidden).abbreviated(400);
        for entry in shown.into_iter().rev() {
            let ty = printer.term(&entry.ty);
            printer.bind([entry.name.clone()]);
            pieces.push(match &entry.role {
                Role::Defined(value) => format!("{} : {ty} = {}", entry.name, printer.term(value)),
                _ => format!("{} : {ty}", entry.name),
            });
        }
        let (term, ty) = (printer.term(&self.term), printer.term(&self.ty));
        format!("{} ⊢ {term} : {ty}", pieces.join(", ")).trim_start().to_owned()
    }
}

/// The rules of Figures 3 and 5 and of section 3, those for integers of Figure 9, and one for arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Rule {
    Axiom,
    Start,
    Weak,
    Pi,
    Abs,
    App,
    Conv,
    Let,
    Data,
    Case,
    Int1,
    Int2,
    Operator,
}

impl Rule {
    /// The names that the paper prints, in the order of the variants.
    pub const NAMES: [&str; 13] = [
        "axiom", "start", "weak", "pi", "abs", "app", "conv", "let", "data", "case", "int1",
        "int2", "operator",
    ];

    /// The name that the paper prints.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// A tree of rule applications, in which subtrees may be shared. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Derivation(Arc<Inference>);

#[derive(Debug)]
struct Inference {
    rule: Rule,
    premises: Vec<Derivation>,
    conclusion: Judgment,
    height: u32,
}

impl Derivation {
    /// The claim that `rule` gives `conclusion` from these premises.
    pub fn new(rule: Rule, premises: Vec<Derivation>, conclusion: Judgment) -> Self {
        let height = premises.iter().fold(0, |height, it| height.max(it.0.height + 1));
        Self(Arc::new(Inference { rule, premises, conclusion, height }))
    }

    /// The last rule.
    pub fn rule(&self) -> Rule {
        self.0.rule
    }

    /// Its premises.
    pub fn premises(&self) -> &[Derivation] {
        &self.0.premises
    }

    /// What is derived.
    pub fn conclusion(&self) -> &Judgment {
        &self.0.conclusion
    }

    /// The tree from the root down: each step, its depth, and where it came first if it is a repeat. The premises of
    /// a repeat are left out.
    fn walk(&self) -> impl Iterator<Item = (&Derivation, usize, Option<usize>)> {
        let (mut stack, mut firsts) = (vec![(self, 0)], FxHashMap::default());
        (0..).map_while(move |number| {
            let (step, depth) = stack.pop()?;
            let first = *firsts.entry(Arc::as_ptr(&step.0)).or_insert(number);
            if first == number {
                stack.extend(step.premises().iter().rev().map(|premise| (premise, depth + 1)));
            }
            Some((step, depth, (first != number).then_some(first)))
        })
    }

    /// Every distinct step.
    pub fn steps(&self) -> impl Iterator<Item = &Derivation> {
        self.walk().filter(|(.., repeats)| repeats.is_none()).map(|(step, ..)| step)
    }

    /// The tree from the root down, with each shared subtree in full only once.
    pub fn lines<'a>(&'a self, language: &'a Language) -> impl Iterator<Item = Line> {
        self.walk().map(|(step, depth, repeats)| Line {
            depth,
            rule: step.rule().name(),
            judgment: step.conclusion().show(language),
            repeats: repeats.filter(|_| !step.premises().is_empty()),
        })
    }
}

impl Drop for Inference {
    fn drop(&mut self) {
        if self.height > 100 {
            deep(|| self.premises.clear());
        }
    }
}
