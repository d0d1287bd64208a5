//! Definitions that a kernel can accept only by comparing the sides of an equation, and plain programs.

use super::blocks::Flavor;
use super::builder::Builder;
use super::flaws::Flaw;
use super::levels::level_parameters;
use super::recursion::Major;
use crate::when;
use lemmafuzz_reference::inductive::substitution::close;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::name::{Component, ROOT, extend};
use lemmafuzz_syntax::inductive::{
    Binder, Body, Definition, Header, Hint, Item, Kind, Level, Safety, Term,
};

impl Builder<'_, '_> {
    /// A new name for a definition. Some differ from each other only in where their components end, or in their kinds.
    fn definition_name(&mut self) -> Name {
        let (stem, text) = (Name::fixed("n"), |text: &str| Component::Text(text.into()));
        if self.choices.chance(1, 12) {
            let alike = [
                extend(&stem, &Component::Number(1)),
                extend(&stem, &text("1")),
                extend(&ROOT, &text("n.1")),
            ];
            if let Some(name) = alike.into_iter().find(|name| self.kernel.get(name).is_none()) {
                return name;
            }
        }
        self.name("dehkpqrst")
    }

    /// Declares a constant over all the hypotheses.
    pub(super) fn declare(&mut self, ty: &Term, body: Body) -> Option<Name> {
        let (name, hypotheses) = (self.definition_name(), &self.local.hypotheses);
        let header = Header {
            name: name.clone(),
            level_parameters: self.local.level_parameters.clone(),
            ty: close(Binder::Product, hypotheses, ty),
        };
        let body = body.map(|value| close(Binder::Lambda, hypotheses, value));
        self.push(Item::Definition(Definition { header, body, safety: Safety::Safe }))
            .map(|()| name)
    }

    /// Declares a definition that unfolds.
    pub(super) fn define(&mut self, ty: &Term, value: &Term) -> Option<Name> {
        let hint = self.choices.choose(&[
            (24, Hint::Regular(1)),
            (4, Hint::Regular(2)),
            (8, Hint::Abbreviation),
            (1, Hint::Opaque),
        ])?;
        self.declare(ty, Body::Definition(value.clone(), hint))
    }

    /// Declares the term as a definition, an opaque constant or a theorem.
    fn conclude(&mut self, ty: &Term, value: Term) -> Option<()> {
        let is_proposition = self.kernel.level_of(ty).is_ok_and(|level| level == Level::Zero);
        if !is_proposition && self.errs(Flaw::Theorem)
            || is_proposition && self.choices.chance(1, 2)
        {
            self.declare(ty, Body::Theorem(value))?;
        } else if self.choices.chance(1, 10) {
            self.declare(ty, Body::Opaque(value))?;
        } else {
            self.define(ty, &value)?;
        }
        Some(())
    }

    /// Declares something, whose rules nest about this deep.
    pub(super) fn claim(&mut self, depth: usize) -> Option<()> {
        let flaw = self.flaw;
        let parameters = match flaw {
            Some(Flaw::Levels) => level_parameters(1 + self.choices.below(3)),
            _ => self.some_level_parameters(),
        };
        let needs_equation = matches!(flaw, Some(Flaw::Equation | Flaw::Levels | Flaw::OtherSide));
        self.declaration(parameters, |it| match flaw {
            Some(Flaw::Projection) => it.forbidden_projection(),
            _ => it.first_of(&mut [
                (if flaw == Some(Flaw::WrongType) { 3 } else { 12 }, &|it| it.conversion(depth)),
                (when(!needs_equation, 1), &|it| it.program(depth)),
                (when(!needs_equation, 1), &|it| it.closed(|it| it.program(depth + 1))),
            ]),
        })
    }

    /// A term and its type.
    fn program(&mut self, depth: usize) -> Option<()> {
        let ty = self.any_type(depth)?;
        let value = self.first_of(&mut [
            (1, &|it| it.term(&ty, depth + 1)),
            (2, &|it| {
                let (name, _) = it.choices.pick(&it.types)?.clone();
                it.recursion(&name, Some(&ty), Major::Constructed, depth + 1)
            }),
        ])?;
        self.conclude(&ty, value)
    }

    /// A term of the type `P a` that is used at the type `P b`, for an equation between `a` and `b`.
    fn conversion(&mut self, depth: usize) -> Option<()> {
        let (mut left, mut right) = self.equation(depth)?;
        let ty = self.type_of(&left)?;
        if self.errs(Flaw::OtherSide) {
            right = self.other_side(&right, &ty)?;
        }
        if self.choices.chance(1, 2) {
            std::mem::swap(&mut left, &mut right);
        }
        if !matches!(ty.kind(), Kind::Sort(_)) || self.choices.chance(1, 5) {
            let level = self.choices.chance(1, 4).into();
            let family = self.assume(&Term::arrow(ty, Term::sort(Level::number(level))))?;
            (left, right) = (family.apply([&left]), family.apply([&right]));
        }
        let given = self.assume(&left)?;
        let value = self.first_of(&mut [
            (6, &|_| Some(given.clone())),
            (1, &|it| {
                Some(
                    it.bind(Binder::Lambda, &right, |_, variable| Some(variable.clone()))?
                        .apply([&given]),
                )
            }),
            (1, &|_| {
                Some(Term::new(Kind::Let(
                    Name::fixed("z"),
                    right.clone(),
                    given.clone(),
                    Term::variable(0),
                )))
            }),
        ])?;
        self.conclude(&right, value)
    }

    /// Another term of this type: any at all, or the same with another argument.
    fn other_side(&mut self, side: &Term, ty: &Term) -> Option<Term> {
        let (head, arguments) = side.spine();
        if arguments.is_empty() || self.choices.chance(1, 3) {
            return self.term(ty, 1);
        }
        let changed = self.choices.below(arguments.len());
        self.apply(head, arguments.len(), |it, position, domain| {
            if position == changed { it.term(domain, 0) } else { Some(arguments[position].clone()) }
        })
    }

    /// Any field of a type with at least one constructor, under any name, at the type that it would have.
    fn forbidden_projection(&mut self) -> Option<()> {
        self.errs(Flaw::Projection);
        let flavor = self.choices.choose(&[
            (6, Flavor::Existential),
            (3, Flavor::Structure),
            (2, Flavor::Data),
            (1, Flavor::Proposition),
        ])?;
        let name = self.type_of_flavor(flavor)?;
        let ty = self.instance(&name, 0)?;
        let (subject, constructor) = (self.assume(&ty)?, self.constructed(&ty, 1)?);
        let fields = self.kernel.fields_of(&constructor)?.len();
        let (head, arguments) = constructor.spine();
        let (parameters, mut field) = (arguments.len() - fields, self.choices.below(fields));
        let mut own_type = Term::sort(Level::Zero);
        self.apply(head, parameters + field + 1, |_, position, domain| {
            own_type = domain.clone();
            Some(
                position.checked_sub(parameters).map_or_else(
                    || arguments[position].clone(),
                    |field| subject.project(&name, field),
                ),
            )
        })?;
        let mut structure = name.clone();
        if flavor == Flavor::Structure {
            match self.choices.chance(1, 2) {
                // An index that is right in its low bits finds a checker that truncates it.
                true => field += self.choices.one_of([fields, 1 << u8::BITS, 1 << u16::BITS]),
                false => structure = self.block(Flavor::Structure)?,
            }
        }
        self.define(&own_type, &subject.project(&structure, field)).map(drop)
    }

    /// A definition that is its own value, or whose value is unsafe.
    pub(super) fn unavailable(&mut self) -> Option<()> {
        self.errs(Flaw::Unavailable);
        let is_proof = self.choices.chance(1, 2);
        let ty = if is_proof { Term::falsehood() } else { self.closed(|it| it.any_type(1))? };
        let [first, second] = [(); 2].map(|()| Header {
            name: self.definition_name(),
            level_parameters: Vec::new(),
            ty: ty.clone(),
        });
        let safety = self.choices.one_of([Safety::Safe, Safety::Unsafe, Safety::Partial]);
        let used = if self.choices.chance(1, 3) { second.constant() } else { first.constant() };
        let user = Definition {
            header: second,
            body: Body::Definition(first.constant(), Hint::Regular(1)),
            safety: Safety::Safe,
        };
        let is_alone = safety == Safety::Safe && used == first.constant();
        let body = if safety == Safety::Safe && self.choices.chance(1, 2) {
            if is_proof { Body::Theorem(used) } else { Body::Opaque(used) }
        } else {
            Body::Definition(used, Hint::Regular(1))
        };
        self.items.push(Item::Definition(Definition { header: first, body, safety }));
        self.items.extend((!is_alone).then_some(Item::Definition(user)));
        Some(())
    }
}
