//! Random signatures.

use crate::algebraic::closed_data;
use crate::{Choices, when};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::sized::{Datatype, Form, Signature, Stage, System, Type, Variable, Variant};

/// Up to four datatypes, each of which has a first constructor that is not recursive. The last is recursive.
///
/// With `careless`, a field may break the conditions of the system.
pub(super) fn signature(
    choices: &mut Choices<'_>,
    system: System,
    size: usize,
    careless: bool,
) -> Signature {
    let count = 1 + choices.below((1 + size / 16).min(4));
    let mut datatypes = Vec::new();
    for (index, letter) in ["A", "B", "C", "D"].into_iter().take(count).enumerate() {
        let may_be_generic = index > 0 || choices.chance(1, 3);
        let arity = when(may_be_generic, choices.choose(&[(9, 0), (5, 1), (1, 2)]).unwrap_or(0));
        let parameters = Vec::from_iter(["t", "u"].into_iter().take(arity).map(Variable::from));
        let variables =
            Vec::from_iter(parameters.iter().map(|it| Type::from(Form::Var(it.clone()))));
        let own = Type::data(&letter.into(), Stage::INFINITY, variables.clone());
        let mut fields = Fields { choices, system, careless, earlier: &datatypes, variables, own };
        let is_recursive = index + 1 == count || fields.choices.chance(2, 3);
        let variants = (0..usize::from(is_recursive)
            + 1
            + usize::from(fields.choices.chance(1, 4)))
            .map(|index| {
                let mut types =
                    Vec::from_iter(fields.choices.chance(1, 4).then(|| fields.plain()).flatten());
                if is_recursive && index > 0 {
                    let count = 1 + usize::from(fields.choices.chance(1, 6));
                    types.extend((0..count).map(|_| fields.recursive()));
                    types.extend(fields.choices.chance(1, 5).then(|| fields.plain()).flatten());
                }
                Variant { name: Name::from(&*letter.to_lowercase()).numbered(index), fields: types }
            });
        let variants = variants.collect();
        datatypes.push(Datatype { name: letter.into(), parameters, variants });
    }
    datatypes.into_iter().collect()
}

/// Draws the fields of one datatype.
struct Fields<'a, 'b> {
    choices: &'a mut Choices<'b>,
    system: System,
    careless: bool,
    earlier: &'a [Datatype],
    variables: Vec<Type>,
    own: Type,
}

impl Fields<'_, '_> {
    fn closed(&mut self) -> Option<Type> {
        closed_data(self.choices, self.earlier, 1)
    }

    /// A type without the datatype itself.
    fn plain(&mut self) -> Option<Type> {
        let Some(variable) = self.choices.pick(&self.variables).cloned() else {
            return self.closed();
        };
        // λG has no subtyping, and so no condition on parameters.
        let negative = if self.careless { 4 } else { usize::from(self.system == System::Guard) };
        let Some(closed) = self.closed() else { return Some(variable) };
        self.choices.choose(&[
            (12, variable.clone()),
            (2, closed.clone()),
            (1, Type::arrow(closed.clone(), variable.clone())),
            (negative, Type::arrow(variable, closed)),
        ])
    }

    /// A type with the datatype itself: directly, as a result, as a parameter, or left of one or two arrows.
    fn recursive(&mut self) -> Type {
        let own = self.own.clone();
        let closed = self.closed();
        let is_loose = self.system == System::Hat || self.careless;
        let containers = Vec::from_iter(self.earlier.iter().filter(|it| !it.parameters.is_empty()));
        let container = self.choices.pick(&containers);
        let nested = own.rebuild(&mut |form, _| {
            if matches!(form, Form::Var(_)) { own.clone() } else { form.into() }
        });
        let forms = [
            (10, None),
            (5, closed.clone().map(|closed| Type::arrow(closed, own.clone()))),
            (
                when(is_loose, 10),
                container.map(|it| {
                    Type::data(&it.name, Stage::INFINITY, vec![own.clone(); it.parameters.len()])
                }),
            ),
            (
                when(is_loose, 1),
                closed.clone().map(|it| Type::arrow(Type::arrow(own.clone(), it.clone()), it)),
            ),
            (
                when(self.careless, 12),
                Some(Type::arrow(own.clone(), closed.unwrap_or(own.clone()))),
            ),
            (when(self.careless, 2), Some(nested)),
        ];
        self.choices.choose(&forms).flatten().unwrap_or(own)
    }
}
