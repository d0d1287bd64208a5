//! Type inference for LF and for constructors, and for the programs that have their forms.

use super::machine::{Environment, Machine, Value};
use lemmafuzz_syntax::lf::Level::{Constructor, ConstructorKind, Family, Kind, Object, Program};
use lemmafuzz_syntax::lf::{Class, Failure, Level, Problem, Tag, Term};

/// A term's classifier, and its own level.
pub(super) type Typed = Result<(Value, Level), Failure>;

/// The level of what a classifier of this level classifies.
pub(super) fn below(level: Level) -> Level {
    match level {
        Kind => Family,
        ConstructorKind => Constructor,
        Constructor => Program,
        _ => Object,
    }
}

impl Machine {
    /// A rejection about a term and some values.
    pub fn reject<const N: usize>(&mut self, problem: Problem, values: [Value; N]) -> Failure {
        let terms = values.map(|value| self.reify(value).unwrap_or(Tag::Omitted.into()));
        Failure::rejected(problem, terms.each_ref())
    }

    pub fn infer(&mut self, term: &Term, environment: Environment) -> Typed {
        self.nested(|machine| machine.by_form(term, environment)).map_err(|it| it.within(term))
    }

    pub fn check(
        &mut self,
        term: &Term,
        environment: Environment,
        ty: Value,
    ) -> Result<Level, Failure> {
        let (found, level) = self.infer(term, environment)?;
        if self.structural(found, ty)? {
            return Ok(level);
        }
        let subject = self.delay(term, environment);
        Err(self.reject(Problem::Mismatch, [subject, found, ty]).within(term))
    }

    /// Checks that the term is a type or a kind. Returns what classifies it in turn.
    pub fn classifier(&mut self, term: &Term, environment: Environment) -> Typed {
        let (sort, level) = self.infer(term, environment)?;
        let sort = self.weak(sort)?;
        if matches!(self.tag(sort), Tag::Type | Tag::Kind | Tag::Base | Tag::Box) {
            return Ok((sort, level));
        }
        let subject = self.delay(term, environment);
        Err(self.reject(Problem::NotAClassifier, [subject, sort]).within(term))
    }

    /// Checks that the term is a classifier at one of these levels, and returns it with the level of what it classifies.
    pub fn among(&mut self, term: &Term, environment: Environment, levels: &[Level]) -> Typed {
        let ((_, level), value) =
            (self.classifier(term, environment)?, self.delay(term, environment));
        if levels.contains(&level) {
            return Ok((value, below(level)));
        }
        Err(self.reject(Problem::WrongLevel, [value]).within(term))
    }

    /// The term's evaluated classifier, which must have this tag.
    pub fn exposed(&mut self, term: &Term, environment: Environment, tag: Tag) -> Typed {
        let (ty, level) = self.infer(term, environment)?;
        let ty = self.force(ty)?;
        let problem = match tag {
            _ if self.tag(ty) == tag => return Ok((ty, level)),
            Tag::Pi => Problem::NotAFunction,
            _ => Problem::NotAPair,
        };
        let subject = self.delay(term, environment);
        Err(self.reject(problem, [subject, ty]).within(term))
    }

    /// Checks the domain of a binder, and returns the environment of its body with the domain's level.
    fn enter(
        &mut self,
        binder: &Term,
        environment: Environment,
    ) -> Result<(Environment, Level), Failure> {
        let ((_, level), domain) =
            (self.classifier(&binder[0], environment)?, self.delay(&binder[0], environment));
        let variable = self.assume(Class::Variable, binder.name(), domain, below(level));
        Ok((self.extend(environment, variable), level))
    }

    fn by_form(&mut self, term: &Term, environment: Environment) -> Typed {
        let (ty, level) = match term.tag() {
            Tag::Bound(index) => {
                let variable = self.neutral(self.lookup(environment, index));
                return variable
                    .map(|(place, _)| (self.entry(place).ty, self.entry(place).level))
                    .ok_or_else(|| Failure::misapplied("variable"));
            }
            Tag::Free(_, place) => return self.name(term, place, environment),
            Tag::Pi | Tag::Sigma => return self.formation(term, environment),
            Tag::Lam | Tag::Generic => return self.abstraction(term, environment),
            Tag::App | Tag::Specialise | Tag::Construct => {
                return self.application(term, environment);
            }
            Tag::Pair | Tag::Pack => return self.pair(term, environment),
            Tag::First | Tag::Second => return self.projection(term, environment),
            Tag::Tuple | Tag::Fun | Tag::Unpack | Tag::Case => {
                return Ok((self.program(term, environment)?, Program));
            }
            Tag::Type => (Tag::Kind, Kind),
            Tag::One => (Tag::Type, Family),
            Tag::Star => (Tag::One, Object),
            Tag::Base => (Tag::Box, ConstructorKind),
            Tag::UnitType => (Tag::Base, Constructor),
            Tag::Unit => (Tag::UnitType, Program),
            Tag::Unbound => return Err(Failure::rejected(Problem::Unbound, [term])),
            _ => return Err(Failure::rejected(Problem::NoClassifier, [term])),
        };
        Ok((self.closed(&ty.into()), level))
    }

    fn name(&mut self, term: &Term, place: u32, environment: Environment) -> Typed {
        let entry = self.entries[..self.declared()].get(place as usize);
        let entry = entry.filter(|entry| entry.head.tag() == term.tag());
        let (mut ty, level) = entry
            .map(|it| (it.ty, it.level))
            .ok_or_else(|| Failure::rejected(Problem::Unbound, [term]))?;
        let mut arguments = term.children().iter();
        loop {
            match (self.tag(ty) == Tag::Given, arguments.next()) {
                (false, None) => return Ok((ty, level)),
                (true, Some(argument)) => {
                    let (domain, value) = (self.child(ty, 0), self.delay(argument, environment));
                    self.check(argument, environment, domain)?;
                    ty = self.body(ty, value);
                }
                _ => {
                    let subject = self.delay(term, environment);
                    return Err(self.reject(Problem::ArgumentCount, [subject]));
                }
            }
        }
    }

    fn formation(&mut self, term: &Term, environment: Environment) -> Typed {
        let (inner, domain) = self.enter(term, environment)?;
        let (sort, level) = self.classifier(&term[1], inner)?;
        let is_product = term.tag() == Tag::Pi;
        let is_allowed = match level {
            Constructor => is_product || domain != ConstructorKind,
            ConstructorKind => is_product && domain == ConstructorKind,
            _ => domain == Family && (is_product || level == Family),
        };
        if is_allowed {
            return Ok((sort, level));
        }
        let parts = [self.delay(&term[0], environment), self.delay(&term[1], inner)];
        Err(self.reject(Problem::NoFormation, parts))
    }

    /// A run of abstractions at once, so that the type of the body is read back only once.
    fn abstraction(&mut self, term: &Term, environment: Environment) -> Typed {
        let ((binders, body), mut inner) = (term.telescope(term.tag()), environment);
        let (mut places, mut domains) = (Vec::new(), Vec::new());
        for binder in &binders {
            let (extended, domain) = self.enter(binder, inner)?;
            places.push(self.entries.len() as u32 - 1);
            domains.push(domain);
            inner = extended;
        }
        let (ty, level) = self.infer(body, inner)?;
        let wanted = match (term.tag(), level) {
            (Tag::Lam, Object | Family) => Some(Family),
            (Tag::Lam, Constructor) | (Tag::Generic, Program) => Some(ConstructorKind),
            _ => None,
        };
        if let Some(wrong) = domains.iter().position(|&domain| Some(domain) != wanted) {
            let parts = [self.delay(body, inner), self.entry(places[wrong]).ty];
            return Err(self.reject(Problem::NoAbstraction, parts).within(binders[wrong]));
        }
        let ty = self.reify(ty)?;
        let product = binders.iter().rfold(self.abstracted(&ty, &places, 0)?, |body, binder| {
            Term::named(Tag::Pi, binder.name().clone(), [binder[0].clone(), body])
        });
        Ok((self.delay(&product, environment), level))
    }

    fn application(&mut self, term: &Term, environment: Environment) -> Typed {
        let (product, level) = self.exposed(&term[0], environment, Tag::Pi)?;
        let (domain, argument) = (self.child(product, 0), self.delay(&term[1], environment));
        let is_static = self.check(&term[1], environment, domain)? != Program;
        if (term.tag() == Tag::Specialise) != (level == Program && is_static) {
            let problem = Problem::NoApplication;
            let function = self.delay(&term[0], environment);
            return Err(self.reject(problem, [function, argument]));
        }
        Ok((self.body(product, argument), level))
    }

    fn pair(&mut self, term: &Term, environment: Environment) -> Typed {
        let ((_, level), sum) =
            (self.classifier(&term[2], environment)?, self.delay(&term[2], environment));
        if term[2].tag() != Tag::Sigma {
            return Err(self.reject(Problem::PairWithoutSum, [sum]));
        }
        let (domain, first) = (self.child(sum, 0), self.delay(&term[0], environment));
        let is_static = self.check(&term[0], environment, domain)? != Program;
        if !is_static || (term.tag() == Tag::Pack) != (level == Constructor) {
            return Err(self.reject(Problem::PairOfWrongForm, [sum]));
        }
        let rest = self.body(sum, first);
        Ok((sum, self.check(&term[1], environment, rest)?))
    }

    fn projection(&mut self, term: &Term, environment: Environment) -> Typed {
        let (sum, level) = self.exposed(&term[0], environment, Tag::Sigma)?;
        let (domain, pair) = (self.child(sum, 0), self.delay(&term[0], environment));
        if level == Program && !self.is_fomega(domain) {
            return Err(self.reject(Problem::ProjectedPackage, [sum]));
        }
        Ok((self.projected(term.tag(), pair, sum)?, level))
    }
}
