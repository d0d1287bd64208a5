//! An inductive block with its binders opened and its nested occurrences made into members, as Lean prepares it.
//!
//! Nothing here judges the block, so that an invalid one gets the recursors that a careless kernel would derive.

use super::kernel::{Checked, Kernel, Role};
use super::substitution::replace;
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::inductive::{Binder, Condition, Kind, Level, Mutual, Term};

pub(super) struct Shape {
    pub parameters: Vec<Term>,
    /// The declared types, and then the nested occurrences in the order in which they were met.
    pub members: Vec<Member>,
    /// Nested occurrences that are not members, because their parameters mention fields.
    pub dependent_occurrences: Vec<Term>,
}

/// A declared type, or a nested occurrence such as `List (Tree α)`.
pub(super) struct Member {
    /// The inductive type at its parameters.
    pub ty: Term,
    /// What stands for it in the fields: `ty` for a declared type, and a local for a nested occurrence.
    pub stand_in: Term,
    /// The domains that its own arity gives to the parameters.
    pub parameter_types: Vec<Term>,
    pub indices: Vec<Term>,
    /// What its arity ends in.
    pub sort: Term,
    pub constructors: Vec<Form>,
}

/// A constructor of a member.
pub(super) struct Form {
    pub name: Name,
    /// The constructor at its parameters.
    pub term: Term,
    /// The domains that its own type gives to the parameters.
    pub parameter_types: Vec<Term>,
    /// Its type after the parameters.
    pub ty: Term,
    pub fields: Vec<Term>,
    pub result: Term,
}

/// The type without `optParam` and its like, which Lean leaves out of recursors.
fn without_annotations(ty: &Term) -> &Term {
    match (ty.head_name().map(Name::as_str), &ty.spine().1[..]) {
        (Some("optParam" | "autoParam"), [inner, _])
        | (Some("outParam" | "semiOutParam"), [inner]) => without_annotations(inner),
        _ => ty,
    }
}

impl Member {
    /// The level of its sort.
    pub fn level(&self) -> Level {
        self.sort.kind().levels().first().cloned().unwrap_or(Level::Zero)
    }

    /// The arguments of an occurrence that come after the parameters.
    pub fn indices_in<'a>(&self, occurrence: &'a Term) -> Vec<&'a Term> {
        occurrence.spine().1.into_iter().skip(self.stand_in.spine().1.len()).collect()
    }

    fn is_head(&self, term: &Term) -> bool {
        match (term.kind(), self.stand_in.head_name()) {
            (Kind::Constant(name, _), Some(own)) => name == own,
            _ => term.is(&self.stand_in),
        }
    }
}

impl Shape {
    /// The position of the member at the head of the term.
    pub fn member_at(&self, term: &Term) -> Option<usize> {
        self.members.iter().position(|member| member.is_head(term.head()))
    }

    /// Whether any member occurs in the term.
    pub fn occurs_in(&self, term: &Term) -> bool {
        term.any(&mut |part, _| self.members.iter().any(|member| member.is_head(part)))
    }

    pub fn forms(&self) -> impl Iterator<Item = &Form> {
        self.members.iter().flat_map(|member| &member.constructors)
    }

    /// The term with the nested occurrences back in place of their stand-ins.
    pub fn restore(&self, term: &Term) -> Term {
        if self.members.iter().all(|member| member.stand_in.is(&member.ty)) {
            return term.clone();
        }
        replace(term, &mut |part| match part.has_locals() {
            true => self
                .members
                .iter()
                .find(|member| member.stand_in.is(part))
                .map(|member| member.ty.clone()),
            false => Some(part.clone()),
        })
    }
}

impl Kernel {
    /// Opens all the binders that a type has after reduction. It gives their locals and what is left.
    pub fn telescope(&mut self, ty: &Term) -> Checked<(Vec<Term>, Term)> {
        let (mut locals, mut rest) = (Vec::new(), self.whnf(ty)?);
        while let Kind::Binding(Binder::Product, name, domain, body) = rest.kind() {
            let local = Term::local(name.clone(), without_annotations(domain).clone());
            let body = self.substitute(body, &[&local])?;
            locals.push(local);
            rest = self.whnf(&body)?;
        }
        Ok((locals, rest))
    }

    /// Gives a type its parameters. It returns their domains and what is left.
    fn after_parameters(
        &mut self,
        ty: &Term,
        parameters: &[&Term],
        may_reduce: bool,
    ) -> Checked<(Vec<Term>, Term)> {
        let (mut domains, mut rest) = (Vec::new(), ty.clone());
        for parameter in parameters {
            if may_reduce {
                rest = self.whnf(&rest)?;
            }
            let Kind::Binding(Binder::Product, _, domain, body) = rest.kind() else {
                return Err(self.broken(Condition::ParameterCount, &[("type", ty)]));
            };
            domains.push(domain.clone());
            rest = self.substitute(body, &[*parameter])?;
        }
        Ok((domains, rest))
    }

    /// The member for an inductive type at its parameters, whose constructors have not been opened yet.
    fn member(
        &mut self,
        ty: &Term,
        arity: &Term,
        constructors: &[(Name, Term)],
    ) -> Checked<(Member, Term)> {
        let (head, parameters) = ty.spine();
        let (parameter_types, arity) = self.after_parameters(arity, &parameters, true)?;
        let (indices, sort) = self.telescope(&arity)?;
        let mut forms = Vec::new();
        for (name, declared) in constructors {
            let (parameter_types, ty) = self.after_parameters(declared, &parameters, false)?;
            let term = Term::constant(name.clone(), head.kind().levels().iter().cloned())
                .apply(parameters.iter().copied());
            forms.push(Form {
                name: name.clone(),
                term,
                parameter_types,
                fields: Vec::new(),
                result: ty.clone(),
                ty,
            });
        }
        Ok((
            Member {
                ty: ty.clone(),
                stand_in: ty.clone(),
                parameter_types,
                indices,
                sort,
                constructors: forms,
            },
            arity,
        ))
    }

    /// Adds a member for each type of an earlier block, at the levels and parameters of one occurrence.
    fn add_nested(
        &mut self,
        shape: &mut Shape,
        block: &[Name],
        levels: &[Level],
        parameters: &[&Term],
    ) -> Checked<()> {
        for constant in block.iter().filter_map(|name| self.get(name)).collect::<Vec<_>>() {
            let Role::Inductive(family) = &constant.role else { continue };
            let mut constructors = Vec::new();
            for constructor in
                family.constructors.iter().filter_map(|name| self.get(name)).collect::<Vec<_>>()
            {
                let header = &constructor.header;
                constructors
                    .push((header.name.clone(), self.at_levels(&header.ty, header, levels)?));
            }
            let ty = Term::constant(family.header.name.clone(), levels.iter().cloned())
                .apply(parameters.iter().copied());
            let arity = self.at_levels(&family.header.ty, &family.header, levels)?;
            let (member, arity) = self.member(&ty, &arity, &constructors)?;
            shape.members.push(Member {
                stand_in: Term::local(family.header.name.clone(), arity),
                ..member
            });
        }
        Ok(())
    }

    /// The stand-in for the term, if it is an earlier inductive type whose parameters mention a member.
    fn stand_in(&mut self, shape: &mut Shape, term: &Term) -> Checked<Option<Term>> {
        let (Kind::Application(..), None) = (term.kind(), shape.member_at(term)) else {
            return Ok(None);
        };
        let Some((constant, levels)) = self.head_constant(term) else { return Ok(None) };
        let Role::Inductive(family) = &constant.role else { return Ok(None) };
        let (head, arguments) = term.spine();
        let Some((parameters, indices)) = arguments.split_at_checked(family.parameters as usize)
        else {
            return Ok(None);
        };
        self.pay_for(term)?;
        if !parameters.iter().any(|parameter| shape.occurs_in(parameter)) {
            return Ok(None);
        }
        let ty = head.apply(parameters.iter().copied());
        if ty.loose() > 0 {
            shape.dependent_occurrences.push(ty);
            return Ok(None);
        }
        if shape.members.iter().all(|member| member.ty != ty) {
            self.add_nested(shape, &family.all, levels, parameters)?;
        }
        let member = shape.members.iter().find(|member| member.ty == ty);
        Ok(member.map(|member| member.stand_in.apply(indices.iter().copied())))
    }

    fn open_constructor(
        &mut self,
        shape: &mut Shape,
        member: usize,
        position: usize,
    ) -> Checked<()> {
        let declared = shape.members[member].constructors[position].ty.clone();
        self.fuel.spend(shape.members.len() as u64)?;
        self.pay_for(&declared)?;
        let mut failure = None;
        let ty = replace(&declared, &mut |part| {
            self.stand_in(shape, part).unwrap_or_else(|error| {
                failure = Some(error);
                Some(part.clone())
            })
        });
        failure.map_or(Ok(()), Err)?;
        let (mut fields, mut rest) = (Vec::new(), &ty);
        while let Kind::Binding(Binder::Product, name, domain, body) = rest.kind() {
            let domain = self.substitute(without_annotations(domain), &fields)?;
            fields.push(Term::local(name.clone(), domain));
            rest = body;
        }
        let form = &mut shape.members[member].constructors[position];
        form.result = self.substitute(rest, &fields)?;
        (form.ty, form.fields) = (ty, fields);
        Ok(())
    }

    /// Precondition: the types of the block are declared, as axioms.
    pub(super) fn shape(&mut self, mutual: &Mutual) -> Checked<Shape> {
        let first =
            mutual.families.first().ok_or_else(|| self.broken(Condition::StatedType, &[]))?;
        let (mut parameters, _) = self.telescope(&first.arity)?;
        if parameters.len() < mutual.parameters as usize {
            return Err(self.broken(Condition::ParameterCount, &[("type", &first.arity)]));
        }
        parameters.truncate(mutual.parameters as usize);
        let mut shape =
            Shape { parameters, members: Vec::new(), dependent_occurrences: Vec::new() };
        for family in &mutual.families {
            let levels = mutual.level_parameters.iter().cloned().map(Level::Parameter);
            let ty = Term::constant(family.name.clone(), levels).apply(&shape.parameters);
            shape.members.push(self.member(&ty, &family.arity, &family.constructors)?.0);
        }
        let mut member = 0;
        while member < shape.members.len() {
            for position in 0..shape.members[member].constructors.len() {
                self.open_constructor(&mut shape, member, position)?;
            }
            member += 1;
        }
        Ok(shape)
    }
}
