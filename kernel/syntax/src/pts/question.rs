//! What a kernel for a pure type system is asked, as data, as JSON and as a file.

use super::{Case, System, Term, json, parse};
use lemmafuzz_base::{Answer, CHECK, Greeting};
use serde_json::Value;

/// The most bytes of a kernel's term that a report shows.
const SHOWN: usize = 600;

/// What is asked about a case.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// Is the judgment derivable? The case has a type.
    Check,
    /// What is the term's type? The case has none.
    Infer,
    /// What is the normal form of the term, which is well typed?
    Normalize,
    /// What does the term, which is well typed, become after one step of the kernel's evaluator?
    Reduce,
    /// Are the term and this other one, both well typed, convertible?
    Convertible(Term),
}

impl Operation {
    /// The name of [`Infer`](Self::Infer).
    pub const INFER: &str = "infer";
    /// The name of [`Normalize`](Self::Normalize).
    pub const NORMALIZE: &str = "normalize";
    /// The name of [`Reduce`](Self::Reduce).
    pub const REDUCE: &str = "reduce";
    /// The name of [`Convertible`](Self::Convertible).
    pub const CONVERTIBLE: &str = "convertible";
    /// All the names.
    pub const NAMES: &[&str] =
        &[CHECK, Self::INFER, Self::NORMALIZE, Self::REDUCE, Self::CONVERTIBLE];
}

/// A question about a case, whose context is always well formed. A term that answers it is an [`Answer`] of [`Term`].
#[derive(Clone, Debug, PartialEq)]
pub struct Question {
    /// What is asked.
    pub operation: Operation,
    /// What it is asked about.
    pub case: Case,
    /// The system.
    pub system: System,
}

impl Question {
    /// The feature of having a `let`.
    pub const LET: &str = crate::feature::LET;

    /// The question with this operation and this text. Without a header, the text is in this system.
    pub fn read(operation: &str, text: &str, system: &System) -> Result<Self, String> {
        let mut file = parse(text, system).map_err(|error| error.message)?;
        let mut second = || Some(file.claims.pop()?.term.term);
        let operation = match operation {
            CHECK => Operation::Check,
            Operation::INFER => Operation::Infer,
            Operation::NORMALIZE => Operation::Normalize,
            Operation::REDUCE => Operation::Reduce,
            Operation::CONVERTIBLE => Operation::Convertible(second().ok_or("it has no term")?),
            other => return Err(format!("`pts` has no operation `{other}`")),
        };
        let case = file.to_case().ok_or("it is not one judgment")?;
        Ok(Self { operation, case, system: file.system })
    }
}

impl System {
    /// What a kernel is told of it.
    #[doc(hidden)]
    pub fn greeting(&self) -> Greeting {
        Greeting::new("pts", json::system(self), self.clone())
    }
}

impl lemmafuzz_base::Question for Question {
    fn greeting(&self) -> Greeting {
        self.system.greeting()
    }

    fn operation(&self) -> &'static str {
        match self.operation {
            Operation::Check => CHECK,
            Operation::Infer => Operation::INFER,
            Operation::Normalize => Operation::NORMALIZE,
            Operation::Reduce => Operation::REDUCE,
            Operation::Convertible(_) => Operation::CONVERTIBLE,
        }
    }

    fn text(&self) -> String {
        let mut text = self.case.to_source(&self.system, true);
        if let Operation::Convertible(other) = &self.operation {
            text += &format!("check {};\n", self.case.printer(&self.system).term(other));
        }
        text
    }

    fn fields(&self) -> String {
        let Case { context, term, ty } = &self.case;
        let field =
            |name: &str, term| format!(",\"{name}\":{}", json::term(&self.system, context, term));
        let mut fields = format!("\"context\":{}", json::context(&self.system, context));
        fields += &field("term", term);
        fields.extend(ty.as_ref().map(|ty| field("type", ty)));
        if let Operation::Convertible(other) = &self.operation {
            fields += &field("other", other);
        }
        fields
    }

    fn read_answer(&self, reply: &Value) -> Result<Answer, String> {
        let field = match self.operation {
            Operation::Check | Operation::Convertible(_) => return Ok(Answer::default()),
            Operation::Infer => "type",
            Operation::Normalize | Operation::Reduce => "term",
        };
        let value = reply.get(field).ok_or_else(|| format!("an acceptance needs `{field}`"))?;
        let term = json::read_term(&self.system, value);
        term.map(Answer::of).map_err(|error| format!("in `{field}`, {error}"))
    }

    fn show_answer(&self, answer: &Answer) -> Option<String> {
        Some(format!(
            "`{}`",
            self.case.printer(&self.system).abbreviated(SHOWN).term(answer.get()?)
        ))
    }

    fn uses(&self, feature: &str) -> bool {
        let uses = |case| super::feature::uses(&self.system, case, feature);
        match &self.operation {
            Operation::Convertible(other) => {
                uses(&self.case.with(self.case.term.clone(), Some(other.clone())))
            }
            _ => uses(&self.case),
        }
    }
}
