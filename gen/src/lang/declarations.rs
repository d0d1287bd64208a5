//! Random data types and definitions, recursive or not.

use super::builder::{Builder, Size, product};
use super::matches::Call;
use super::swarm::Liberty;
use lemmafuzz_reference::lang::shift;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::lang::{Constructor, Declaration, Entry, Role, Signature, Term};

#[derive(Clone, Copy)]
enum Kind {
    Data,
    Plain,
    /// Another name for a type.
    Synonym,
    /// A function that returns the goal, and so is likely to be called.
    Helper,
    /// A function that calls itself on the fields of its argument.
    Structural,
    /// A value that contains itself under a constructor.
    Infinite,
    Unguarded,
    RecursiveType,
}

#[derive(Clone, Copy)]
enum Field {
    Any,
    Recursive,
    Existential,
    /// A member of the type that the constructor has just taken.
    Member,
}

impl Builder<'_, '_> {
    /// A `data` or a definition, for use in a term of some type.
    pub fn declaration(&mut self, goal: Option<&Term>, size: Size) -> Option<Declaration> {
        let (plain, recursion) = (self.swarm.definition, self.swarm.recursion);
        let any_recursion =
            !self.system.is_restricted() || self.liberty == Some(Liberty::Recursion);
        let mut kinds = [
            (4 * self.swarm.data, Kind::Data),
            (3 * plain + 1, Kind::Plain),
            (2 * plain, Kind::Synonym),
            (2 * plain, Kind::Helper),
            (8 * recursion, Kind::Structural),
            (2 * recursion, Kind::Infinite),
            (if self.swarm.is_wild { 3 * recursion } else { 0 }, Kind::Unguarded),
            (if any_recursion { 2 * recursion } else { 0 }, Kind::RecursiveType),
        ];
        self.attempt(&mut kinds, |builder, kind| {
            let (value, ty) = match kind {
                Kind::Data => return builder.signature(size).map(Declaration::Data),
                Kind::Plain => {
                    let (value, ty) = builder.synthesise(size - size / 4)?;
                    builder.sort(&ty)?;
                    (shift(&value, 1), builder.disguise(&ty))
                }
                Kind::Synonym => {
                    let star = builder.star();
                    builder.sort(&star)?;
                    (shift(&builder.small_type(size)?, 1), star)
                }
                Kind::Helper => {
                    let (domain, result) = (builder.small_type(size)?, goal?);
                    let ty = product(Name::ANONYMOUS, domain, shift(result, 1));
                    builder.sort(&ty)?;
                    (shift(&builder.term(&ty, size - ty.size() as Size)?, 1), ty)
                }
                Kind::Structural => (0..3).find_map(|_| builder.structural(goal, size))?,
                Kind::Infinite => {
                    let ty = builder.data_type(size)?;
                    builder.recursive(ty, |it, ty| it.application(ty, size, true))?
                }
                Kind::Unguarded => {
                    let size = 1 + builder.choices.below(size.max(0) as usize) as Size;
                    let ty = builder.small_type(size)?;
                    builder.recursive(ty, |it, ty| it.term(ty, size - ty.size() as Size))?
                }
                Kind::RecursiveType => {
                    let star = builder.star();
                    builder.sort(&star)?;
                    builder.takes(Liberty::Recursion, 1);
                    builder.recursive(star, |it, star| it.introduce(star, size.min(7)))?
                }
            };
            Some(Declaration::Define(builder.name_for(&ty), ty, value))
        })
    }

    fn small_type(&mut self, size: Size) -> Option<Term> {
        let size = self.type_size(size);
        self.term(&self.star(), size)
    }

    /// A value that uses the variable that it defines, and its type.
    fn recursive(
        &mut self,
        ty: Term,
        value: impl FnOnce(&mut Self, &Term) -> Option<Term>,
    ) -> Option<(Term, Term)> {
        let (_, value) = self.under(&ty, |builder| value(builder, &shift(&ty, 1)))?;
        value.mentions(0..1).then_some((value, ty))
    }

    /// `λx : D. case x of {…}`, where the function may be applied to the fields of type `D`. Sometimes `D` and the
    /// result are generic in a type that comes first.
    fn structural(&mut self, goal: Option<&Term>, size: Size) -> Option<(Term, Term)> {
        let star = self.star();
        let is_generic = self.choices.chance(1, 4);
        let signature = |builder: &mut Self| {
            let domain = builder.data_type(size)?;
            let result = match goal.filter(|_| builder.choices.chance(2, 3)) {
                Some(goal) => shift(goal, is_generic.into()),
                None => builder.small_type(size)?,
            };
            Some(Term::pi(Name::ANONYMOUS, domain, shift(&result, 1)))
        };
        let ty = match is_generic {
            true => self.under(&star, signature).map(|(name, ty)| Term::pi(name, star, ty))?,
            false => signature(self)?,
        };
        if self.sort(&ty)? != self.system.star() && self.system.is_restricted() {
            return None;
        }
        let inside = shift(&ty, 1);
        let value = self.scoped(|builder| {
            builder.hide(Entry::assumed(&Name::ANONYMOUS, &ty));
            let (mut rest, mut binders) = (&inside, Vec::new());
            for _ in 0..=u32::from(is_generic) {
                let Term::Pi(node) = rest else { return None };
                let entry = Entry::assumed(&builder.name_for(&node.domain), &node.domain);
                binders.push(entry.clone());
                builder.bind(entry);
                rest = &node.body;
            }
            let function =
                Term::Var(binders.len() as u32).applied(is_generic.then_some(Term::Var(1)));
            let domain = shift(&binders.last()?.ty, 1);
            let size = size - ty.size() as Size;
            let call = Call { function, result: rest.clone() };
            let (body, _) =
                builder.take_apart(Term::Var(0), &domain, Some(rest), Some(&call), size)?;
            Some(binders.into_iter().rfold(body, |body, it| Term::lam(it.name, it.ty, body)))
        })?;
        value.mentions(0..1).then_some((value, ty))
    }

    pub fn signature(&mut self, size: Size) -> Option<Signature> {
        let parameters = self.choices.choose(&[(3, 0), (2, 1), (crate::when(size > 12, 1), 2)])?;
        let kind = self.scoped(|builder| builder.kind(parameters));
        let kind = kind.into_iter().chain([self.star()]).find(|kind| self.sort(kind).is_some())?;
        let name = self.name(&["T", "U", "V"]);
        let count = self.choices.choose(&[(2, 1), (4, 2), (1, 3), (1, 0)])?;
        let share = (size / count.max(1) - kind.size() as Size).clamp(1, 8);
        let constructors = (0..count).filter_map(|number| {
            let ty = self.scoped(|builder| {
                // The first constructor is not recursive, so the type is likely to have finite values.
                let entry = Entry { role: Role::Type(0), ..Entry::assumed(&name, &kind) };
                if number == 0 {
                    builder.hide(entry)
                } else {
                    builder.bind(entry)
                }
                let result = Term::Var(0);
                let ty = builder.constructor(&shift(&kind, 1), result, number > 0, share)?;
                builder.sort(&ty).map(|_| ty)
            })?;
            Some(Constructor { name: self.name(&[["A", "B", "C"][number as usize], "C"]), ty })
        });
        let constructors = constructors.collect();
        Some(Signature { name, kind, constructors })
    }

    /// Products that end in `*`.
    pub fn kind(&mut self, parameters: usize) -> Option<Term> {
        let Some(rest) = parameters.checked_sub(1) else { return Some(self.star()) };
        let (system, above) = (self.system, self.system.above(Some(self.system.star())));
        let sort = match self.choices.chance(1, 2) {
            true => self.pick_sort(|sort| system.rho(Some(sort), above).is_some())?,
            false => above?,
        };
        let size = self.choices.choose(&[(6, 1), (1, 3), (1, 6)])?;
        let domain = self.term(&Term::Sort(sort), size)?;
        let (name, body) = self.under(&domain, |builder| builder.kind(rest))?;
        Some(product(name, domain, body))
    }

    /// The parameters that are left in `kind`, then some fields, and then `result` at those parameters.
    pub fn constructor(
        &mut self,
        kind: &Term,
        result: Term,
        recurs: bool,
        size: Size,
    ) -> Option<Term> {
        let (domain, kind, result, size) = match kind {
            Term::Pi(node) => {
                let result = Term::app(shift(&result, 1), Term::Var(0));
                (node.domain.clone(), node.body.clone(), result, size)
            }
            _ if size < 0 || self.choices.chance(1, 4) => {
                return if self.takes(Liberty::Result, 2) {
                    self.small_type(6)
                } else {
                    Some(result)
                };
            }
            _ => {
                let domain = self.field(&result, recurs, size)?;
                let size = size
                    - if matches!(domain, Term::Sort(_)) { 0 } else { 1 + domain.size() as Size };
                (domain, kind.clone(), shift(&result, 1), size)
            }
        };
        let (name, body) = self.under(&domain, |it| it.constructor(&kind, result, recurs, size))?;
        Some(product(name, domain, body))
    }

    fn field(&mut self, data_type: &Term, recurs: bool, size: Size) -> Option<Term> {
        let (system, star) = (self.system, Some(self.system.star()));
        let last = self.context.get(0).filter(|entry| entry.role == Role::Assumed);
        let is_type = last.is_some_and(|entry| entry.ty == self.star());
        let may_hide = !is_type && system.rho(system.above(star), star).is_some();
        let mut fields = [
            (4, Field::Any),
            (if recurs { 3 + 2 * self.swarm.recursion } else { 0 }, Field::Recursive),
            (if is_type { 6 } else { 0 }, Field::Member),
            (if may_hide { 2 * self.swarm.existential } else { 0 }, Field::Existential),
        ];
        self.attempt(&mut fields, |builder, field| match field {
            Field::Any => builder.small_type(size),
            Field::Member => Some(Term::Var(0)),
            Field::Recursive => Some(data_type.clone()),
            Field::Existential => {
                let parameters = usize::from(builder.choices.chance(1, 6));
                builder.kind(parameters)
            }
        })
    }
}
