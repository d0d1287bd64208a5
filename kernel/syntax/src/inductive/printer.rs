//! The printer of the readable notation. Reading what it prints gives the same case, up to the names of binders.

use super::name::{Component, ROOT, extend, split};
use super::{
    Binder, Body, Case, Definition, Family, Forgery, Hint, Item, Kind, Level, Lie, Mutual, Safety,
    Term,
};
use crate::{Name, deep};
use rustc_hash::FxHashSet;
use std::fmt::{self, Display, Write};

/// The nodes of a term that a message shows.
const ABRIDGED_NODES: usize = 400;

/// How tightly the place of a term binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Anywhere,
    BeforeArrow,
    Function,
    Argument,
    Subject,
}

struct Printer {
    text: String,
    scope: Vec<Name>,
    /// The names in scope, and those of the constants and locals that a binder would hide.
    taken: FxHashSet<Name>,
    /// The nodes that may still be printed.
    budget: usize,
}

fn joined(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

/// How many binders the terms begin with that are the same in all of them, but for being `fun` or `∀`.
fn common_binders(terms: &[(&Term, Binder)]) -> usize {
    let mut rest: Vec<&Term> = terms.iter().map(|(term, _)| *term).collect();
    for count in 0.. {
        let Some(Kind::Binding(_, _, first, _)) = rest.first().map(|term| term.kind()) else {
            return count;
        };
        for (term, (_, expected)) in rest.iter_mut().zip(terms) {
            match term.kind() {
                Kind::Binding(binder, _, domain, body) if binder == expected && domain == first => {
                    *term = body
                }
                _ => return count,
            }
        }
    }
    0
}

/// The term without its first binders.
fn body_under(term: &Term, binders: usize) -> &Term {
    (0..binders).fold(term, |term, _| match term.kind() {
        Kind::Binding(.., body) => body,
        _ => term,
    })
}

impl Printer {
    fn new(terms: &[&Term], budget: usize) -> Self {
        let (mut taken, mut visits) = (FxHashSet::default(), budget);
        for term in terms {
            term.any(&mut |term, _| {
                if let Kind::Constant(name, _) | Kind::Local(name, _) = term.kind() {
                    taken.insert(name.clone());
                }
                visits = visits.saturating_sub(1);
                visits == 0
            });
        }
        Self { text: String::new(), scope: Vec::new(), taken, budget }
    }

    fn put(&mut self, text: impl Display) {
        _ = write!(self.text, "{text}");
    }

    /// A name for a variable that hides nothing.
    fn fresh(&self, wanted: &Name) -> Name {
        let is_plain = !wanted.is_anonymous() && !wanted.as_str().contains(['.', '«']);
        let stem = if is_plain { wanted.clone() } else { Name::fixed("x") };
        let numbered = (self.scope.len()..).map(|number| stem.numbered(number));
        let mut names = std::iter::once(stem.clone()).chain(numbered);
        names.find(|name| !self.taken.contains(name)).unwrap_or(Name::ANONYMOUS)
    }

    fn enter(&mut self, name: Name) {
        self.taken.insert(name.clone());
        self.scope.push(name);
    }

    fn leave_to(&mut self, depth: usize) {
        for name in self.scope.drain(depth..) {
            self.taken.remove(&name);
        }
    }

    /// Prints the first binders of the term, and leaves their variables in scope.
    fn telescope<'a>(&mut self, mut term: &'a Term, binders: usize) -> &'a Term {
        for _ in 0..binders {
            let Kind::Binding(_, name, domain, body) = term.kind() else { break };
            let name = self.fresh(name);
            self.put(format_args!(" ({name} : "));
            self.term(domain, Place::Anywhere);
            self.put(')');
            self.enter(name);
            term = body;
        }
        term
    }

    /// Whether a product is printed with its variable. In an abridged term, looking for uses could take too long.
    fn is_dependent(&self, body: &Term) -> bool {
        body.loose() > 0 && (body.size() > self.budget || body.uses(0))
    }

    fn term(&mut self, term: &Term, place: Place) {
        let Some(budget) = self.budget.checked_sub(1) else { return self.put('…') };
        self.budget = budget;
        let tightest = match term.kind() {
            Kind::Binding(..) | Kind::Let(..) => Place::Anywhere,
            Kind::Sort(Level::Zero) => Place::Subject,
            Kind::Sort(level) if *level == Level::number(1) && place != Place::Function => {
                Place::Argument
            }
            Kind::Sort(_) => Place::BeforeArrow,
            Kind::Application(..) => Place::Function,
            _ => Place::Subject,
        };
        let depth = self.scope.len();
        self.put(if place > tightest { "(" } else { "" });
        deep(|| self.form(term));
        self.put(if place > tightest { ")" } else { "" });
        self.leave_to(depth);
    }

    fn form(&mut self, term: &Term) {
        match term.kind() {
            Kind::Variable(index) => match self.scope.iter().rev().nth(*index as usize) {
                Some(name) => self.put(name.clone()),
                None => self.put(format_args!("#{}", *index as usize - self.scope.len())),
            },
            Kind::Local(name, _) => self.put(name),
            Kind::Sort(Level::Zero) => self.put("Prop"),
            Kind::Sort(Level::Successor(level)) if **level == Level::Zero => self.put("Type"),
            Kind::Sort(Level::Successor(level)) => self.put(format_args!("Type {}", level.atom())),
            Kind::Sort(level) => self.put(format_args!("Sort {}", level.atom())),
            Kind::Constant(name, levels) => self.name_at(name, levels),
            Kind::Application(function, argument) => {
                self.term(function, Place::Function);
                self.put(' ');
                self.term(argument, Place::Argument);
            }
            Kind::Binding(Binder::Product, _, domain, body) if !self.is_dependent(body) => {
                self.term(domain, Place::BeforeArrow);
                self.put(" → ");
                self.enter(Name::ANONYMOUS);
                self.term(body, Place::Anywhere);
            }
            Kind::Binding(binder, ..) => {
                let is_lambda = *binder == Binder::Lambda;
                self.put(if is_lambda { "fun" } else { "∀" });
                let mut rest = self.telescope(term, 1);
                while self.budget > 0
                    && matches!(rest.kind(), Kind::Binding(next, .., body)
                        if next == binder && (is_lambda || self.is_dependent(body)))
                {
                    rest = self.telescope(rest, 1);
                }
                self.put(if is_lambda { " => " } else { ", " });
                self.term(rest, Place::Anywhere);
            }
            Kind::Let(name, ty, value, body) => {
                let name = self.fresh(name);
                self.put(format_args!("let {name} : "));
                self.term(ty, Place::Anywhere);
                self.put(" := ");
                self.term(value, Place::Anywhere);
                self.put("; ");
                self.enter(name);
                self.term(body, Place::Anywhere);
            }
            Kind::Projection(structure, field, subject) => {
                self.term(subject, Place::Subject);
                self.put(format_args!(".{}@{structure}", u64::from(*field) + 1));
            }
            Kind::Number(number) => self.put(number),
            Kind::Text(text) => self.put(serde_json::Value::from(&**text)),
        }
    }

    fn name_at(&mut self, name: &Name, levels: &[impl Display]) {
        self.put(name);
        if !levels.is_empty() {
            self.put(format_args!(".{{{}}}", joined(levels)));
        }
    }

    fn definition(&mut self, Definition { header, body, safety }: &Definition) {
        self.put(match safety {
            Safety::Safe => "",
            Safety::Partial => "partial ",
            Safety::Unsafe => "unsafe ",
        });
        match body {
            Body::Axiom => self.put("axiom "),
            Body::Definition(_, Hint::Regular(1)) => self.put("def "),
            Body::Definition(_, Hint::Regular(height)) => self.put(format_args!("def[{height}] ")),
            Body::Definition(_, Hint::Opaque) => self.put("def[opaque] "),
            Body::Definition(_, Hint::Abbreviation) => self.put("abbrev "),
            Body::Theorem(_) => self.put("theorem "),
            Body::Opaque(_) => self.put("opaque "),
            Body::Quotient(primitive) => self.put(format_args!("quotient {} ", primitive.word())),
        }
        self.name_at(&header.name, &header.level_parameters);
        let binders = body.value().map_or(0, |value| {
            common_binders(&[(value, Binder::Lambda), (&header.ty, Binder::Product)])
        });
        let value = body.value().map(|value| self.telescope(value, binders));
        self.put(" : ");
        self.term(body_under(&header.ty, binders), Place::Anywhere);
        if let Some(value) = value {
            self.put(" :=\n  ");
            self.term(value, Place::Anywhere);
        }
        self.put('\n');
    }

    fn family(&mut self, mutual: &Mutual, Family { name, arity, constructors }: &Family) {
        self.put("inductive ");
        self.name_at(name, &mutual.level_parameters);
        let types = std::iter::once(arity).chain(constructors.iter().map(|(_, ty)| ty));
        let types: Vec<_> = types.map(|ty| (ty, Binder::Product)).collect();
        let mut parameters = mutual.parameters as usize;
        if common_binders(&types) < parameters {
            self.put(format_args!(" [{parameters}]"));
            parameters = 0;
        }
        let rest = self.telescope(arity, parameters);
        self.put(" : ");
        self.term(rest, Place::Anywhere);
        self.put(if constructors.is_empty() { "\n" } else { " where\n" });
        for (constructor, ty) in constructors {
            match split(constructor) {
                Some((prefix, last @ Component::Text(_))) if prefix == *name && prefix != ROOT => {
                    self.put(format_args!("  | {} : ", extend(&ROOT, &last)))
                }
                _ => self.put(format_args!("  | _root_.{constructor} : ")),
            }
            self.term(body_under(ty, parameters), Place::Anywhere);
            self.put('\n');
        }
        self.leave_to(0);
    }

    fn forgery(&mut self, Forgery { constant, lie }: &Forgery) {
        self.put(format_args!("forge {constant} "));
        match lie {
            Lie::Count(count, value) => self.put(format_args!("{} := {value}", count.key())),
            Lie::Flag(flag, value) => self.put(format_args!("{} := {value}", flag.key())),
            Lie::List(list, names) => {
                self.put(format_args!("{} := [{}]", list.key(), joined(names)))
            }
            Lie::Name(name) => self.put(format_args!("name := {name}")),
            Lie::Copy(name) => self.put(format_args!("copy := {name}")),
            Lie::Missing => self.put("missing"),
            Lie::Inductive(name) => self.put(format_args!("induct := {name}")),
            Lie::Type(_) => self.put("type := "),
            Lie::Rules(positions) => self.put(format_args!("rules := [{}]", joined(positions))),
            Lie::RuleConstructor(rule, name) => self.put(format_args!("ctor {rule} := {name}")),
            Lie::RuleFields(rule, fields) => self.put(format_args!("nfields {rule} := {fields}")),
            Lie::RuleValue(rule, _) => self.put(format_args!("rhs {rule} := ")),
        }
        if let Lie::Type(term) | Lie::RuleValue(_, term) = lie {
            self.term(term, Place::Anywhere);
        }
        self.put('\n');
    }

    fn mutual(&mut self, mutual: &Mutual) {
        let is_mutual = mutual.families.len() > 1;
        self.put(if is_mutual { "mutual\n" } else { "" });
        mutual.families.iter().for_each(|family| self.family(mutual, family));
        self.put(if is_mutual { "end\n" } else { "" });
        mutual.forgeries.iter().for_each(|forgery| self.forgery(forgery));
    }
}

impl Term {
    /// The term with `…` for what comes after this many nodes.
    pub fn shortened(&self, budget: usize) -> String {
        let mut printer = Printer::new(&[self], budget);
        printer.term(self, Place::Anywhere);
        printer.text
    }

    /// The term for a message, with `…` for what comes after its first few hundred nodes.
    pub fn abridged(&self) -> String {
        self.shortened(ABRIDGED_NODES)
    }
}

impl Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.shortened(usize::MAX))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.abridged())
    }
}

impl Display for Item {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer::new(&self.terms(), usize::MAX);
        match self {
            Item::Definition(definition) => printer.definition(definition),
            Item::Inductive(mutual) => printer.mutual(mutual),
        }
        formatter.write_str(&printer.text)
    }
}

impl Case {
    /// The case as a file, which says to reject it from the item at this position on, if one is given.
    pub fn to_source(&self, rejected: Option<usize>) -> String {
        let mut source = "system lean;\n".to_owned();
        for (position, item) in self.items.iter().enumerate() {
            _ = write!(
                source,
                "{}{item}",
                if rejected == Some(position) { "reject\n" } else { "" }
            );
        }
        source
    }
}
