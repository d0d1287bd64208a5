//! Terms and declarations as text that the parser reads back.

use super::case::as_product;
use super::operators::Fixity;
use super::{Class, Declaration, Tag, Term};
use crate::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;

/// Whether a declaration of this name would hide a keyword.
pub(super) fn is_reserved(name: &Name) -> bool {
    const KEYWORDS: &str =
        "_ 1 * kind given solve T Unit unit fun Fun pack let in end case return with π1 π2 =>";
    KEYWORDS.split(' ').any(|keyword| keyword == name.as_str())
}

/// How tightly the surroundings of a term bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Loose,
    Domain,
    Factor,
    Function,
    Argument,
}

/// How a file has its declarations written. Each is known by its place.
#[derive(Default)]
pub(super) struct Notation {
    pub fixities: FxHashMap<u32, (Fixity, i32)>,
    /// Those that a later one of the same name hides, each with its number among those of its name.
    pub hidden: FxHashMap<u32, u32>,
}

/// Writes one term or declaration. A binder whose name is in use gets a number.
#[derive(Clone)]
pub struct Printer<'a> {
    text: String,
    limit: usize,
    notation: Option<&'a Notation>,
    /// The binders around the term, each with whether it is a constructor variable.
    scope: Vec<(Name, bool)>,
    taken: FxHashSet<Name>,
    /// The binders whose variables do not occur.
    unused: FxHashSet<usize>,
    numbers: usize,
}

impl<'a> Printer<'a> {
    /// A printer that gives up with `…` after about this many bytes.
    pub fn new(limit: usize) -> Self {
        let (text, scope, taken, unused) = Default::default();
        Self { text, limit, notation: None, scope, taken, unused, numbers: 0 }
    }

    pub(super) fn with_notation(self, notation: &'a Notation) -> Self {
        Self { notation: Some(notation), ..self }
    }

    /// A term or a question.
    pub fn term(mut self, term: &Term) -> String {
        self.reserve(term);
        self.write(term, Position::Loose);
        self.finish()
    }

    /// A declaration, with its full stop.
    pub fn declaration(mut self, entry: &Declaration) -> String {
        let written =
            if entry.class == Class::Meta { entry.ty.clone() } else { as_product(&entry.ty) };
        [&written].into_iter().chain(entry.parts().skip(1)).for_each(|part| self.reserve(part));
        self.put(match entry.class {
            Class::Constant => "",
            Class::Meta => "meta ",
            Class::Datatype => "data ",
            Class::Constructor => "con ",
            Class::Value if entry.definition.is_some() => "def ",
            _ => "assume ",
        });
        self.put(entry.name.as_str());
        let (parameters, ty) = written.telescope(Tag::Given);
        for (index, parameter) in parameters.iter().enumerate() {
            self.typed_name(if index == 0 { " [" } else { ", " }, parameter, "");
        }
        self.put(if parameters.is_empty() { "" } else { "]" });
        let ty = Some(ty.clone()).filter(|ty| ty.tag() != Tag::Omitted);
        for (mark, part) in [(" : ", &ty), (" = ", &entry.definition), (" := ", &entry.instance)] {
            part.iter().for_each(|part| self.after(mark, part));
        }
        self.finish() + "."
    }

    fn finish(self) -> String {
        if self.text.len() > self.limit { self.text + "…" } else { self.text }
    }

    /// Keeps binders from hiding the names that the term mentions, and finds those that need no name.
    fn reserve(&mut self, term: &Term) {
        let mut nodes = self.limit.saturating_mul(4);
        self.survey(term, &mut Vec::new(), &mut nodes);
    }

    /// `used` has a flag for each binder around the term. It gives up when it has seen so many nodes.
    fn survey(&mut self, term: &Term, used: &mut Vec<bool>, nodes: &mut usize) -> Option<()> {
        *nodes = nodes.checked_sub(1)?;
        match term.tag() {
            Tag::Free(..) => drop(self.taken.insert(term.name().clone())),
            Tag::Bound(index) => {
                used.iter_mut().rev().nth(index as usize).into_iter().for_each(|it| *it = true)
            }
            _ => {}
        }
        for (index, child) in term.children().iter().enumerate() {
            let binds = term.binders(index) == 1;
            used.extend(binds.then_some(false));
            term.descend(|| self.survey(child, used, nodes))?;
            if binds && used.pop() == Some(false) {
                self.unused.insert(term.identity());
            }
        }
        Some(())
    }

    fn put(&mut self, text: &str) {
        if self.text.len() <= self.limit {
            self.text += text;
        }
    }

    fn after(&mut self, mark: &str, term: &Term) {
        self.put(mark);
        self.write(term, Position::Loose);
    }

    fn list(&mut self, open: &str, terms: &[Term], between: &str, close: &str) {
        for (index, term) in terms.iter().enumerate() {
            self.after(if index == 0 { open } else { between }, term);
        }
        self.put(if terms.is_empty() { "" } else { close });
    }

    fn fresh(&mut self, hint: &Name) -> Name {
        let stem = if hint.is_anonymous() { Name::fixed("x") } else { hint.clone() };
        let mut name = stem.clone();
        while is_reserved(&name) || !self.taken.insert(name.clone()) {
            self.numbers += 1;
            name = stem.numbered(self.numbers);
        }
        name
    }

    fn unbind(&mut self, depth: usize) {
        for (name, _) in self.scope.drain(depth..) {
            self.taken.remove(&name);
        }
    }

    /// Writes `x:A` between two marks, and brings `x` into scope.
    fn typed_name(&mut self, open: &str, binder: &Term, close: &str) {
        let name = self.fresh(binder.name());
        self.put(&format!("{open}{name}"));
        self.after(":", &binder[0]);
        self.put(close);
        self.scope.push((name, binder[0].ending() == Tag::Base));
    }

    /// Names for the variables of a scope, and its body.
    fn pattern<'t>(&mut self, scope: &'t Term) -> (Vec<Name>, &'t Term) {
        let (binders, body) = scope.telescope(Tag::Bind);
        (binders.iter().map(|binder| self.fresh(binder.name())).collect(), body)
    }

    fn body(&mut self, mark: &str, names: Vec<Name>, body: &Term) {
        let depth = self.scope.len();
        self.scope.extend(names.into_iter().map(|name| (name, false)));
        self.after(mark, body);
        self.unbind(depth);
    }

    fn is_fomega(&self, term: &Term) -> bool {
        let variable = |index: u32| self.scope.iter().rev().nth(index as usize);
        term.language().is_fomega(|index| variable(index).is_some_and(|entry| entry.1))
    }

    /// For a declared operator with all its operands: those on its left, itself, and those on its right.
    fn operator<'t>(&self, term: &'t Term) -> Option<[Option<&'t Term>; 3]> {
        let fixity = |head: &Term| Some(self.notation?.fixities.get(&head.place()?)?.0);
        match (fixity(&term[0]), term[0].tag()) {
            (Some(Fixity::Prefix), _) => Some([None, Some(&term[0]), Some(&term[1])]),
            (Some(Fixity::Postfix), _) => Some([Some(&term[1]), Some(&term[0]), None]),
            (_, Tag::App) if !matches!(fixity(&term[0][0])?, Fixity::Prefix | Fixity::Postfix) => {
                Some([Some(&term[0][1]), Some(&term[0][0]), Some(&term[1])])
            }
            _ => None,
        }
    }

    fn write(&mut self, term: &Term, position: Position) {
        if self.text.len() > self.limit {
            return;
        }
        let own = match term.tag() {
            Tag::Sigma if self.unused.contains(&term.identity()) && self.is_plain(term) => {
                Position::Domain
            }
            Tag::App if self.operator(term).is_some() => Position::Domain,
            Tag::App | Tag::Specialise | Tag::First | Tag::Second | Tag::Pack => Position::Function,
            Tag::Fun | Tag::Unpack | Tag::Case => Position::Loose,
            tag if tag.binds() => Position::Loose,
            _ => Position::Argument,
        };
        self.put(if own < position { "(" } else { "" });
        term.descend(|| self.bare(term));
        self.put(if own < position { ")" } else { "" });
    }

    /// Whether a product or a sum is within one language, so that `->` or `*` can stand for it.
    fn is_plain(&self, term: &Term) -> bool {
        self.is_fomega(&term[0]) == self.is_fomega(term)
    }

    fn binders(&mut self, mut term: &Term) {
        let (depth, fomega) = (self.scope.len(), self.is_fomega(term));
        // A chain of products is of one language throughout.
        loop {
            let over_kind = term[0].ending() == Tag::Base;
            let is_plain = self.is_fomega(&term[0]) == fomega
                && over_kind == (term.ending() == Tag::Base)
                && self.unused.contains(&term.identity());
            match term.tag() {
                Tag::Pi if is_plain => {
                    self.write(&term[0], Position::Domain);
                    self.put(" -> ");
                    self.scope.push((Name::ANONYMOUS, false));
                }
                Tag::Pi if fomega => self.typed_name(if over_kind { "∀" } else { "Π" }, term, ". "),
                Tag::Sigma if fomega => self.typed_name("Σ", term, ". "),
                Tag::Sigma => self.typed_name("Σ{", term, "} "),
                Tag::Lam if over_kind => self.typed_name("λ", term, ". "),
                Tag::Lam => self.typed_name("[", term, "] "),
                Tag::Generic => self.typed_name("Λ", term, ". "),
                _ => self.typed_name("{", term, "} "),
            }
            let continues = term[1].tag() == term.tag() && term.tag() != Tag::Sigma;
            term = &term[1];
            if !continues || self.text.len() > self.limit {
                break;
            }
        }
        self.write(term, Position::Loose);
        self.unbind(depth);
    }

    fn bare(&mut self, term: &Term) {
        let children = term.children();
        let commas = |names: &[Name]| Vec::from_iter(names.iter().map(Name::as_str)).join(", ");
        match term.tag() {
            Tag::Bound(index) => match self.scope.iter().rev().nth(index as usize) {
                Some((name, _)) => self.put(name.clone().as_str()),
                None => self.put(&format!("?{index}")),
            },
            Tag::Free(class, place) => {
                // Twelf marks a hidden name in the same way. The number tells several apart.
                match self.notation.and_then(|it| it.hidden.get(&place)) {
                    None => self.put(term.name().as_str()),
                    Some(1) => self.put(&format!("%{}%", term.name())),
                    Some(number) => self.put(&format!("%{}%{number}", term.name())),
                }
                let (open, close) = if class == Class::Datatype { ("(", ")") } else { ("[", "]") };
                self.list(open, children, ", ", close);
            }
            Tag::Unbound | Tag::Omitted => self.put(term.name().as_str()),
            Tag::Type => self.put("type"),
            Tag::Kind => self.put("kind"),
            Tag::Base => self.put("T"),
            Tag::Box => self.put("□"),
            Tag::One => self.put("1"),
            Tag::Star => self.put("⟨⟩"),
            Tag::UnitType => self.put("Unit"),
            Tag::Unit => self.put("unit"),
            Tag::Sigma if self.unused.contains(&term.identity()) && self.is_plain(term) => {
                self.write(&term[0], Position::Factor);
                self.put(" * ");
                self.scope.push((Name::ANONYMOUS, false));
                let chains = term[1].tag() == Tag::Sigma;
                self.write(&term[1], if chains { Position::Domain } else { Position::Factor });
                self.scope.pop();
            }
            Tag::Pi | Tag::Sigma | Tag::Lam | Tag::Given | Tag::Generic => self.binders(term),
            Tag::App => {
                let usual = [Some(&term[0]), Some(&term[1]), None];
                for (index, part) in
                    self.operator(term).unwrap_or(usual).iter().flatten().enumerate()
                {
                    self.put(if index == 0 { "" } else { " " });
                    let is_argument = index > 0 && self.operator(term).is_none();
                    self.write(
                        part,
                        if is_argument { Position::Argument } else { Position::Function },
                    );
                }
            }
            Tag::First | Tag::Second => {
                self.put(if term.tag() == Tag::First { "π1 " } else { "π2 " });
                self.write(&term[0], Position::Argument);
            }
            Tag::Pair | Tag::Pack | Tag::Tuple => {
                let open = if term.tag() == Tag::Pack { "pack ⟨" } else { "⟨" };
                self.list(open, &children[..2], ", ", "");
                self.list(" : ", &children[2..], "", "");
                self.put("⟩");
            }
            Tag::Specialise => {
                self.write(&term[0], Position::Function);
                self.list(" [", &children[1..], "", "]");
            }
            Tag::Construct => {
                self.put(term[0].name().as_str());
                self.list("[", &[term[0].children(), &children[1..]].concat(), ", ", "]");
            }
            Tag::Fun => {
                let (names, body) = self.pattern(&term[1]);
                let keyword = if self.is_fomega(&term[0][0]) { "fun" } else { "Fun" };
                self.after(&format!("{keyword} {}({}:", names[0], names[1]), &term[0][0]);
                self.scope.push((names[1].clone(), false));
                self.after("): ", &term[0][1]);
                self.scope.pop();
                self.body(". ", names, body);
            }
            Tag::Unpack => {
                let (names, body) = self.pattern(&term[1]);
                self.after(&format!("let pack ⟨{}⟩ = ", commas(&names)), &term[0]);
                self.body(" in ", names, body);
                self.put(" end");
            }
            Tag::Case => {
                self.after("case ", &term[1]);
                self.after(" return ", &term[0]);
                self.put(" with");
                self.list(" | ", &children[2..], " | ", "");
                self.put(" end");
            }
            Tag::Branch | Tag::Bind => {
                let (names, body) =
                    self.pattern(if term.tag() == Tag::Bind { term } else { &term[1] });
                let mark = format!("{}[{}] => ", term[0].name(), commas(&names));
                self.body(&mark, names, body);
            }
            Tag::Typing => {
                let stated = if term[1].tag() == Tag::Omitted { 1 } else { 2 };
                self.list("", &children[..stated], " : ", "");
                self.list(" given ", &children[2..], ", ", "");
            }
            Tag::Equation => {
                self.list("", &children[..children.len() - 1], " = ", "");
                self.after(" : ", term.last());
            }
            Tag::Problem => self.list("solve ", children, ", ", ""),
        }
    }
}

impl fmt::Display for Term {
    /// The term, cut short if it is long.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&Printer::new(1_000).term(self))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
