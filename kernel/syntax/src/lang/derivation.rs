//! The rules and the judgments of derivations, and how they are printed.

use super::{Context, Derivation, Printer, System, Term};
use crate::dependent::Binding;
use crate::{Line, Name};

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

impl Binding for Entry {
    fn name(&self) -> &Name {
        &self.name
    }

    fn is_like(&self, other: &Self) -> bool {
        self.ty == other.ty && self.role == other.role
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
    pub fn show(&self, system: &System) -> String {
        self.show_after(&mut Printer::new(system, []).abbreviated(400), &mut Context::default())
    }

    /// The printer has the names of the `hidden` part of a context, and is left with those of this one's.
    fn show_after(&self, printer: &mut Printer<'_>, hidden: &mut Context) -> String {
        let shown = Vec::from_iter(self.context.entries().take(40));
        let depth = self.context.depth() - shown.len() as u32;
        printer.scope.follow(hidden, self.context.prefix(depth));
        let mut pieces = Vec::from_iter((depth > 0).then(|| "…".to_owned()));
        for entry in shown.into_iter().rev() {
            let ty = printer.term(&entry.ty);
            printer.bind([entry.name.clone()]);
            pieces.push(match &entry.role {
                Role::Defined(value) => format!("{} : {ty} = {}", entry.name, printer.term(value)),
                _ => format!("{} : {ty}", entry.name),
            });
        }
        let (term, ty) = (printer.term(&self.term), printer.term(&self.ty));
        printer.scope.truncate(depth as usize);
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

impl Derivation {
    /// The tree from the root down, with each shared subtree in full only once.
    pub fn lines<'a>(&'a self, system: &'a System) -> impl Iterator<Item = Line> {
        let mut printer = Printer::new(system, []).abbreviated(400);
        let mut hidden = Context::default();
        self.outline().map(move |(step, depth, repeats)| Line {
            depth,
            rule: step.rule().name(),
            judgment: step.conclusion().show_after(&mut printer, &mut hidden),
            repeats,
        })
    }
}
