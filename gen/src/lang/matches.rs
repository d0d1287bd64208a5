//! (case) backwards.

use super::builder::{Builder, STEPS, Size, Typed};
use super::swarm::Mistake;
use lemmafuzz_reference::lang::{shift, strengthen};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::lang::{Alternative, Entry, Role, Term};

/// The function that is being defined, which the alternatives may apply to fields.
pub(super) struct Call {
    pub function: Term,
    pub result: Term,
}

impl Builder<'_, '_> {
    /// A type constructor that has data constructors, applied to all its parameters.
    pub fn data_type(&mut self, size: Size) -> Option<Term> {
        let types =
            self.context.entries().zip(0..).filter(|(it, _)| matches!(it.role, Role::Type(1..)));
        let types: Vec<_> = types.map(|(entry, index)| (index, entry.ty.clone())).take(4).collect();
        let (index, kind) = self.choices.pick(&types)?;
        let (mut ty, mut kind) = (Term::Var(*index), shift(kind, index + 1));
        while let Term::Pi(node) = kind {
            let size = self.type_size(size / 2);
            let argument = self.term(&node.domain, size)?;
            kind = self.instantiate(&node.body, &argument)?;
            ty = Term::app(ty, argument);
        }
        Some(ty)
    }

    /// The indices of the constructors of a data type, in the order of declaration.
    fn constructors(&self, ty: &Term) -> Option<Vec<u32>> {
        let Term::Var(index) = ty.spine().0 else { return None };
        let Role::Type(count @ 1..) = self.context.get(*index)?.role else { return None };
        Some((1..=count).map(|distance| index - distance).collect())
    }

    /// A `case` of this type, or of any.
    pub fn case(&mut self, goal: Option<&Term>, size: Size) -> Option<Typed> {
        let recent = (0..self.heads.len()).rev().take(6).map(|number| self.head(number));
        let variables: Vec<Typed> =
            recent.filter(|it| self.constructors(&it.1).is_some()).collect();
        let (scrutinee, ty) = match self.choices.pick(&variables) {
            Some(variable) if self.choices.chance(1, 3) => variable.clone(),
            _ => {
                let ty = self.data_type(size)?;
                let term = self.term(&ty, size / 3);
                // A type without values can still be taken apart where one is at hand.
                term.map(|term| (term, ty)).or(variables.first().cloned())?
            }
        };
        let size = size - 1 - scrutinee.size() as Size;
        self.take_apart(scrutinee, &ty, goal, None, size.max(0))
    }

    pub fn take_apart(
        &mut self,
        scrutinee: Term,
        ty: &Term,
        goal: Option<&Term>,
        call: Option<&Call>,
        size: Size,
    ) -> Option<Typed> {
        let mut constructors = self.constructors(ty)?;
        let turn = self.choices.below(constructors.len());
        constructors.rotate_left(turn);
        if self.choices.chance(1, 16) {
            constructors.push(constructors[0]);
        } else if self.swarm.is_partial && constructors.len() > 1 && self.choices.chance(1, 3) {
            constructors.pop();
        }
        let share = size.max(0) / constructors.len() as Size - 1;
        let (mut result, mut alternatives) = (goal.cloned(), Vec::new());
        for index in constructors {
            alternatives.push(self.scoped(|builder| {
                let names = builder.bind_pattern(index, ty, call)?;
                let width = names.len() as u32;
                let body = match &result {
                    Some(goal) => builder.term(&shift(goal, width), share)?,
                    None => {
                        let (body, ty) = builder.synthesise(share)?;
                        result = Some(builder.confined(&ty, width, Mistake::FieldEscape)?);
                        body
                    }
                };
                Some(Alternative { constructor: Term::Var(index), names, body })
            })?);
        }
        let result = result?;
        let is_large = self.sort(&result)? != self.system.star() && self.system.is_restricted();
        (!is_large || self.makes(Mistake::LargeCase, 1))
            .then(|| (Term::case(scrutinee, alternatives), result))
    }

    /// The type outside the innermost variables. If it escapes and the mistake allows that, any type will do.
    pub fn confined(&mut self, ty: &Term, count: u32, mistake: Mistake) -> Option<Term> {
        let confined = strengthen(&self.context, ty, count, &mut { STEPS }).ok()?;
        confined.or_else(|| self.makes(mistake, 1).then_some(Term::Int))
    }

    fn bind_pattern(
        &mut self,
        constructor: u32,
        data_type: &Term,
        call: Option<&Call>,
    ) -> Option<Vec<Name>> {
        let ty = shift(&self.context.get(constructor)?.ty, constructor + 1);
        let (binders, _) = ty.telescope();
        let (_, actuals) = data_type.spine();
        let (mut names, mut smaller) = (Vec::new(), Vec::new());
        for (binder, position) in binders.iter().zip(0..) {
            let name = self.name_for(&binder.domain);
            let role = match actuals.get(position as usize) {
                Some(actual) => Role::Defined(shift(actual, position + 1)),
                None => Role::Assumed,
            };
            if call.is_some()
                && role == Role::Assumed
                && self.convertible(&binder.domain, &shift(data_type, position))
            {
                smaller.push(binders.len() as u32 - 1 - position);
            }
            self.bind(Entry { role, ..Entry::assumed(&name, &binder.domain) });
            names.push(name);
        }
        for field in smaller {
            let Call { function, result } = call?;
            let width = binders.len() as u32;
            self.offer(Term::app(shift(function, width), Term::Var(field)), &shift(result, width));
        }
        Some(names)
    }
}
