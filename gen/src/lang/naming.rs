//! Plain, distinct names for the binders of a case.

use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::lang::{Case, System, Term};

const TERMS: &[&str] = &["x", "y", "z", "w", "é"];
const FUNCTIONS: &[&str] = &["f", "g", "h"];
const TYPES: &[&str] = &["a", "b", "c", "d"];
const DATA_TYPES: &[&str] = &["T", "U", "V"];
const CONSTRUCTORS: &[&str] = &["A", "B", "C", "D", "E"];

/// The same case, in which no name hides another.
pub fn tidy_names(system: &System, case: &Case) -> Case {
    let renamed = Namer { system, scope: Vec::new() }.rename(&case.fold());
    Case::unfold(&renamed).unwrap_or_else(|| case.clone())
}

struct Namer<'a> {
    system: &'a System,
    /// Each name, and the names that suit the arguments of its type.
    scope: Vec<(Name, Vec<&'static [&'static str]>)>,
}

/// The names that suit a variable of this type.
pub(super) fn stems(ty: &Term) -> &'static [&'static str] {
    match ty.telescope() {
        (_, Term::Sort(_)) => TYPES,
        (binders, _) if binders.is_empty() => TERMS,
        _ => FUNCTIONS,
    }
}

impl Namer<'_> {
    fn bind(&mut self, wanted: &[&str], ty: &Term) -> Name {
        let is_free = |name: &Name| {
            self.system.pure().sort(name.as_str()).is_none()
                && self.scope.iter().all(|(other, _)| other != name)
        };
        let numbered = (self.scope.len()..).map(|number| Name::from(wanted[0]).numbered(number));
        let name = wanted.iter().map(|&stem| Name::from(stem)).chain(numbered).find(is_free);
        let name = name.unwrap_or(Name::ANONYMOUS);
        self.scope
            .push((name.clone(), ty.telescope().0.iter().map(|it| stems(&it.domain)).collect()));
        name
    }

    fn rename(&mut self, term: &Term) -> Term {
        let depth = self.scope.len();
        let renamed = term.descend(|| self.node(term));
        self.scope.truncate(depth);
        renamed
    }

    fn node(&mut self, term: &Term) -> Term {
        match term {
            Term::Pi(node) if !node.body.mentions(0..1) => {
                let domain = self.rename(&node.domain);
                self.scope.push((Name::ANONYMOUS, Vec::new()));
                Term::pi(Name::ANONYMOUS, domain, self.rename(&node.body))
            }
            Term::Lam(node) | Term::Pi(node) => {
                let build = if matches!(term, Term::Lam(_)) { Term::lam } else { Term::pi };
                let domain = self.rename(&node.domain);
                build(self.bind(stems(&domain), &domain), domain, self.rename(&node.body))
            }
            Term::Let(node) => {
                let ty = self.rename(&node.ty);
                let name = self.bind(stems(&ty), &ty);
                Term::let_in(name, ty, self.rename(&node.value), self.rename(&node.body))
            }
            Term::Data(node) => {
                let mut signature = node.signature.clone();
                signature.kind = self.rename(&signature.kind);
                signature.name = self.bind(DATA_TYPES, &signature.kind);
                signature.constructors.iter_mut().for_each(|it| it.ty = self.rename(&it.ty));
                for constructor in &mut signature.constructors {
                    constructor.name = self.bind(CONSTRUCTORS, &constructor.ty);
                }
                Term::data(signature, self.rename(&node.body))
            }
            Term::Case(node) => {
                let (depth, mut alternatives) = (self.scope.len(), node.alternatives.clone());
                for alternative in &mut alternatives {
                    let index = alternative.constructor.loose().saturating_sub(1) as usize;
                    let fields = self.scope.iter().nth_back(index).map(|it| it.1.clone());
                    let mut fields = fields.into_iter().flatten();
                    for name in &mut alternative.names {
                        *name = self.bind(fields.next().unwrap_or(TERMS), &Term::Int);
                    }
                    alternative.body = self.rename(&alternative.body);
                    self.scope.truncate(depth);
                }
                Term::case(self.rename(&node.scrutinee), alternatives)
            }
            _ => term.map(|_, child, _| self.rename(child)),
        }
    }
}
