//! Random data types and definitions, recursive or not.

use super::builder::{Builder, Size, Typed, product};
use super::matches::Call;
use super::swarm::{Mistake, Swarm};
use crate::when;
use lemmafuzz_reference::lang::shift;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::lang::{Constructor, Declaration, Entry, Role, Signature, Term};

impl Builder<'_, '_> {
    /// A `data` or a definition, for use in a term of some type.
    pub fn declaration(&mut self, goal: Option<&Term>, size: Size) -> Option<Declaration> {
        let Swarm { data, definition, recursion, is_partial, .. } = self.swarm;
        let has_recursive_types =
            !self.system.is_restricted() || self.mistake == Some(Mistake::Recursion);
        let star = &self.star();
        self.first_of(&mut [
            (4 * data, &|it| it.signature(size).map(Declaration::Data)),
            (3 * definition + 1, &|it| {
                let (value, ty) = it.synthesise(size - size / 4)?;
                let ty = it.disguise(&ty);
                it.define((shift(&value, 1), ty))
            }),
            // Another name for a type.
            (2 * definition, &|it| {
                let value = it.small_type(size)?;
                it.define((shift(&value, 1), star.clone()))
            }),
            // A function that returns the goal, and so is likely to be called.
            (2 * definition, &|it| {
                let ty = product(Name::ANONYMOUS, it.small_type(size)?, shift(goal?, 1));
                it.sort(&ty)?;
                let value = it.term(&ty, size - ty.size() as Size)?;
                it.define((shift(&value, 1), ty))
            }),
            (8 * recursion, &|it| {
                let function = (0..3).find_map(|_| it.structural(goal, size))?;
                it.define(function)
            }),
            // A value that contains itself under a constructor.
            (2 * recursion, &|it| {
                let ty = it.data_type(size)?;
                it.recursive(ty, |it, ty| it.application(ty, size, true))
            }),
            (when(is_partial, 3 * recursion), &|it| {
                let size = 1 + it.choices.below(size.max(0) as usize) as Size;
                let ty = it.small_type(size)?;
                it.recursive(ty, |it, ty| it.term(ty, size - ty.size() as Size))
            }),
            (when(has_recursive_types, 2 * recursion), &|it| {
                it.makes(Mistake::Recursion, 1);
                it.recursive(star.clone(), |it, star| it.introduce(star, size.min(7)))
            }),
        ])
    }

    /// A declaration inside a term of this size, and the size that is left for its scope.
    pub fn local_declaration(
        &mut self,
        goal: Option<&Term>,
        size: Size,
    ) -> Option<(Declaration, Size)> {
        let mut rest = size - 1;
        let size = self.split(&mut rest);
        Some((self.declaration(goal, size)?, rest))
    }

    /// The definition of a value that is in the scope of its own variable, unless its type has no sort.
    fn define(&mut self, (value, ty): Typed) -> Option<Declaration> {
        self.sort(&ty)?;
        Some(Declaration::Define(self.name_for(&ty), ty, value))
    }

    fn small_type(&mut self, size: Size) -> Option<Term> {
        let size = self.type_size(size);
        self.term(&self.star(), size)
    }

    /// A definition whose value uses the variable that it defines.
    fn recursive(
        &mut self,
        ty: Term,
        value: impl FnOnce(&mut Self, &Term) -> Option<Term>,
    ) -> Option<Declaration> {
        self.sort(&ty)?;
        let (name, value) = self.under(&ty, |builder| value(builder, &shift(&ty, 1)))?;
        value.mentions(0..1).then_some(Declaration::Define(name, ty, value))
    }

    /// `λx : D. case x of {…}`, where the function may be applied to the fields of type `D`. Sometimes `D` and the
    /// result are generic in a type that comes first.
    fn structural(&mut self, goal: Option<&Term>, size: Size) -> Option<Typed> {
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
        let parameters = self.choices.choose(&[(3, 0), (2, 1), (when(size > 12, 1), 2)])?;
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
                return if self.makes(Mistake::Result, 2) {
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
        let Swarm { recursion, existential, .. } = self.swarm;
        self.first_of(&mut [
            (4, &|it| it.small_type(size)),
            (when(recurs, 3 + 2 * recursion), &|_| Some(data_type.clone())),
            // A member of the type that the constructor has just taken.
            (when(is_type, 6), &|_| Some(Term::Var(0))),
            (when(may_hide, 2 * existential), &|it| {
                let parameters = usize::from(it.choices.chance(1, 6));
                it.kind(parameters)
            }),
        ])
    }
}
