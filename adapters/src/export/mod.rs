//! Prints files and cases in the language of another tool.

mod names;
mod terms;

use crate::Language;
use crate::embedding::Embedding;
use lemmafuzz_campaign::Error;
use lemmafuzz_reference::pts::{DEFAULT_FUEL, Kernel};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::pts::{Case, ClaimKind, Failure, File, Term};
use rustc_hash::FxHashSet;
use terms::{MAX_UNFOLDED, Place, Terms};

/// The file in another language. If its claims hold and the language [lacks](Language::lacks) nothing, the tool accepts it.
///
/// A `reject` claim becomes `Fail` in Coq, where Coq has to reject it. Anywhere else it becomes a comment.
pub fn export(file: &File, language: Language) -> Result<String, Error> {
    let terms =
        file.claims.iter().flat_map(|it| it.given_type().into_iter().chain([&it.term.term]));
    let embedding = Embedding::new(language, &file.system.for_terms(terms));
    let mut document = Document::new(&embedding, &[]);
    if let (Language::Dhall, true, [claim]) = (language, file.is_bare, &file.claims[..]) {
        return Ok(document.annotated(&claim.term.term, claim.given_type()) + "\n");
    }
    let last_rejection = file.claims.iter().rposition(|claim| claim.kind == ClaimKind::Reject);
    let mut envelope =
        (language == Language::Coq).then(|| Kernel::new(&embedding.envelope, DEFAULT_FUEL));
    for (index, claim) in file.claims.iter().enumerate() {
        let (term, ty) = (&claim.term.term, claim.given_type());
        // The envelope follows the declarations for as long as it can, and has a rejection to decide.
        let verdict = envelope.as_mut().filter(|_| Some(index) <= last_rejection).map(|kernel| {
            let (term, ty) = (embedding.image(term), ty.map(|ty| embedding.image(ty)));
            match &claim.kind {
                ClaimKind::Assume(name) => kernel.assume(name, &term),
                ClaimKind::Define(_) => kernel.define(&term, ty.as_ref()).map(drop),
                ClaimKind::Reject => kernel.judge(&term, ty.as_ref()).map(drop),
                ClaimKind::Check => Ok(()),
            }
        });
        match &claim.kind {
            ClaimKind::Assume(name) => document.assume(name, term),
            ClaimKind::Define(name) => document.define(name, term, ty),
            ClaimKind::Check => document.check(term, ty),
            ClaimKind::Reject => {
                document.reject(term, ty, matches!(verdict, Some(Err(Failure::Rejected(_)))));
                continue;
            }
        }
        envelope.take_if(|_| matches!(verdict, Some(Err(_))));
    }
    if document.terms.unfolded_bytes > MAX_UNFOLDED {
        return Err(Error::Usage(format!(
            "Dedukti has no `let`, and unfolding these passes the limit of {} MiB",
            MAX_UNFOLDED >> 20
        )));
    }
    Ok(document.finish())
}

/// One file that the tool accepts only if it accepts each of the cases.
pub(crate) fn cases(embedding: &Embedding, comments: &[String], cases: &[&Case]) -> String {
    let mut document = Document::new(embedding, comments);
    for case in cases {
        case.context.iter().for_each(|entry| document.assume(&entry.name, &entry.ty));
        document.check(&case.term, case.ty.as_ref());
        case.context.iter().for_each(|_| document.terms.unbind());
    }
    document.finish()
}

/// One line of text as a comment.
pub(crate) fn comment(language: Language, line: &str) -> String {
    match language {
        Language::Coq => {
            let inert = line.replace("(*", "( *").replace("*)", "* )").replace('"', "'");
            format!("(* {inert} *)")
        }
        Language::Dedukti => format!("(; {} ;)", line.replace(';', ",")),
        Language::Agda | Language::Dhall => format!("-- {line}"),
    }
}

struct Document<'a> {
    language: Language,
    terms: Terms<'a>,
    /// Most of the languages do not let one declaration hide another.
    declared: FxHashSet<String>,
    text: String,
}

impl<'a> Document<'a> {
    fn new(embedding: &'a Embedding, comments: &[String]) -> Self {
        let (language, terms) = (embedding.language, Terms::new(embedding));
        let mut document =
            Self { language, terms, declared: Default::default(), text: String::new() };
        comments.iter().for_each(|comment| document.comment(comment));
        match language {
            // Left to itself, Coq would choose new levels at every `Type`.
            Language::Coq => (1..=embedding.highest_level()).for_each(|level| {
                let below = if level == 1 { "Set".to_owned() } else { format!("u{}", level - 1) };
                document.line(&format!("Universe u{level}. Constraint {below} < u{level}."));
            }),
            // The module takes its name from the file, whatever that is.
            Language::Agda => document.line("module _ where"),
            Language::Dedukti if embedding.system.eta() => document.comment("Check with --eta."),
            Language::Dedukti | Language::Dhall => {}
        }
        document
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line, "\n"]);
    }

    fn comment(&mut self, text: &str) {
        for line in text.split(char::is_control) {
            self.line(&comment(self.language, line));
        }
    }

    fn declare(&mut self, name: &Name) -> String {
        let spelling = self.terms.choose(name, |_, spelling| self.declared.contains(spelling));
        self.declared.insert(spelling.clone());
        spelling
    }

    fn assume(&mut self, name: &Name, ty: &Term) {
        let (name, ty) = (self.declare(name), self.terms.show(ty, Place::Anything));
        self.line(&match self.language {
            Language::Coq => format!("Parameter {name} : {ty}."),
            Language::Agda => format!("postulate {name} : {ty}"),
            Language::Dedukti => format!("{name} : {ty}."),
            Language::Dhall => format!("λ({name} : {ty}) →"),
        });
        self.terms.bind(name);
    }

    fn define(&mut self, name: &Name, value: &Term, ty: Option<&Term>) {
        let (name, line, is_kind) = self.definition(name, value, ty);
        self.line(&line);
        if is_kind { self.terms.unfold(value) } else { self.terms.bind(name) }
    }

    fn check(&mut self, term: &Term, ty: Option<&Term>) {
        let (_, line, _) = self.definition(&Name::fixed("claim"), term, ty);
        self.line(&line);
    }

    fn reject(&mut self, term: &Term, ty: Option<&Term>, fails: bool) {
        let (_, line, _) = self.definition(&Name::fixed("rejected"), term, ty);
        if fails { self.line(&format!("Fail {line}")) } else { self.comment(&line) }
    }

    /// The name that is declared, the statement, and whether it only checks a kind, which Dedukti cannot define.
    fn definition(
        &mut self,
        name: &Name,
        value: &Term,
        ty: Option<&Term>,
    ) -> (String, String, bool) {
        let name = self.declare(name);
        if self.language == Language::Dhall {
            let line = self.terms.show_definition(&name, ty, value);
            return (name, line, false);
        }
        let value = self.terms.show(value, Place::Anything);
        let ty = ty.map(|ty| self.terms.show(ty, Place::Anything));
        let annotation = ty.as_ref().map_or_else(String::new, |ty| format!(" : {ty}"));
        let is_kind = self.language == Language::Dedukti
            && ty.as_ref().is_none_or(|ty| ty == "Kind")
            && value.trim_end_matches(')').rsplit([' ', '(']).next() == Some("Type");
        let line = match (self.language, ty) {
            _ if is_kind => format!("{name} : {value}."),
            (Language::Agda, Some(_)) => format!("{name}{annotation}\n{name} = {value}"),
            (Language::Agda, None) => format!("{name} = {value}"),
            (Language::Coq, _) => format!("Definition {name}{annotation} := {value}."),
            _ => format!("def {name}{annotation} := {value}."),
        };
        (name, line, is_kind)
    }

    fn annotated(&mut self, term: &Term, ty: Option<&Term>) -> String {
        match ty.map(|ty| self.terms.show(ty, Place::Anything)) {
            Some(ty) => format!("{} : {ty}", self.terms.show(term, Place::Application)),
            None => self.terms.show(term, Place::Anything),
        }
    }

    fn finish(mut self) -> String {
        // A file of Dhall is one expression, and the declarations were its binders.
        if self.language == Language::Dhall {
            self.line("{=}");
        }
        self.text
    }
}
