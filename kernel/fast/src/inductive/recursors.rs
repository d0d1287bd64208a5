//! Checking that the recursors of a block are those that Lean derives, up to conversion.

use super::blocks::{Field, Opened, Variant};
use super::heap::{Checked, Form, Machine, Value};
use super::infer::Mode;
use super::levels::{Level, Shape};
use super::program::{Position, Role};
use lemmafuzz_syntax::inductive::{Condition, NameId, Recursor, TermId};

type Stated = Recursor<NameId, TermId>;

/// The variables that every recursor of a block starts with.
struct Premises {
    /// The parameters, the motives and the minor premises.
    all: Vec<Value>,
    motives: Vec<Value>,
    /// For each constructor: its minor premise, and for each hypothesis of that, its field and its member.
    minors: Vec<(Value, Vec<(usize, usize)>)>,
}

fn variables(fields: &[Field]) -> Vec<Value> {
    fields.iter().map(|field| field.variable).collect()
}

impl<'a> Machine<'a> {
    pub(super) fn recursors(&mut self, block: &mut Opened<'a>) -> Checked<()> {
        let stated = block.stated;
        let first = block.start + (stated.types.len() + stated.constructors.len()) as Position;
        for position in (first..).take(stated.recursors.len()) {
            self.header(position, first)?;
        }
        self.declaration = Some(stated.types[0].header.name);
        self.require(
            Condition::StatedRecursors,
            stated.recursors.len() == block.members.len(),
            &[],
        )?;
        let recursors = (0..block.members.len())
            .map(|member| self.recursor_of(block, member, first))
            .collect::<Checked<Vec<_>>>()?;
        let sort = self.statements(block, &recursors)?;
        let members = std::mem::take(&mut block.members);
        let targets: Vec<_> = (members.iter())
            .map(|member| {
                let ty = self.apply(member.ty, &member.indices)?;
                Ok([&member.indices[..], &[self.fresh(block, ty)]].concat())
            })
            .collect::<Checked<_>>()?;
        let variants: Vec<_> = members
            .iter()
            .enumerate()
            .flat_map(|(number, member)| {
                member.constructors.iter().map(move |variant| (number, variant))
            })
            .collect();
        let premises = self.premises(block, recursors[0].0, &targets, &variants, sort)?;
        let mut calls = Vec::new();
        for ((&(position, recursor), target), motive) in
            recursors.iter().zip(&targets).zip(&premises.motives)
        {
            self.declaration = Some(recursor.header.name);
            let constant = self.own_constant(position);
            let (ty, result) = (self.type_of(constant)?, self.apply(*motive, target)?);
            let conforms = self.conforms(ty, &[&premises.all[..], target].concat(), result)?;
            self.require(Condition::StatedRecursorType, conforms, &[("stated", ty)])?;
            calls.push(self.apply(constant, &premises.all)?);
        }
        let rules = recursors.iter().flat_map(|(_, recursor)| {
            recursor.rules.iter().map(move |rule| (*recursor, rule.value))
        });
        for (number, (recursor, value)) in rules.enumerate() {
            self.declaration = Some(recursor.header.name);
            self.require_scoped(value, first + recursors.len() as Position)?;
            let root = self.own_root(&recursor.header.level_parameters);
            let (ty, value) = (self.infer(value, root, Mode::Check)?, self.evaluate(value, root)?);
            let (member, variant) = variants[number];
            let arguments = [&premises.all[..], &variables(&variant.fields)].concat();
            let result = self.apply(premises.motives[member], &variant.target)?;
            let is_true = self.conforms(ty, &arguments, result)? && {
                let body = self.apply(value, &arguments)?;
                self.is_rule(body, variant, &premises.minors[number], &calls, first)?
            };
            self.require(Condition::StatedRuleValue, is_true, &[("stated", value)])?;
        }
        Ok(())
    }

    /// The block's recursor that has the name for this member.
    fn recursor_of(
        &self,
        block: &Opened<'a>,
        member: usize,
        first: Position,
    ) -> Checked<(Position, &'a Stated)> {
        let (program, types) = (self.program, &block.stated.types);
        let name = match types.get(member) {
            Some(ty) => program.export.child(ty.header.name, "rec"),
            None => program
                .export
                .child(types[0].header.name, &format!("rec_{}", member + 1 - types.len())),
        };
        let position = name
            .map(|name| program.position(name))
            .filter(|position| (first..first + block.members.len() as Position).contains(position));
        match position.map(|position| (position, program.role(position))) {
            Some((position, Role::Recursor(recursor))) => Ok((position, recursor)),
            _ => {
                Err(self.broken(Condition::StatedRecursors, &[("type", block.members[member].ty)]))
            }
        }
    }

    /// Checks the recursors' level parameters, counts, flags and lists. It gives the sort of the motives.
    fn statements(
        &mut self,
        block: &Opened<'a>,
        recursors: &[(Position, &Stated)],
    ) -> Checked<Value> {
        let (first, members) = (&block.stated.types[0], &block.members);
        let (is_large, k) = match (&members[..], &members[0].constructors[..]) {
            _ if self.levels.is_never_zero(block.level) => (true, false),
            ([_], []) => (true, false),
            ([_], [only]) => (
                self.is_determined(block.stated.constructors[0].header.ty, &only.fields)?,
                block.level == Level::ZERO && only.fields.is_empty(),
            ),
            _ => (false, false),
        };
        let names = &recursors[0].1.header.level_parameters;
        let minors: usize = members.iter().map(|member| member.constructors.len()).sum();
        for ((_, recursor), member) in recursors.iter().zip(members) {
            self.declaration = Some(recursor.header.name);
            let has_levels = recursor.header.level_parameters == *names
                && names.get(usize::from(is_large)..) == Some(&first.header.level_parameters);
            self.require(Condition::StatedElimination, has_levels, &[])?;
            let counts = [recursor.parameters, recursor.motives, recursor.minors, recursor.indices]
                .map(|count| count as usize);
            let has_counts = counts
                == [block.parameters.len(), members.len(), minors, member.indices.len()]
                && recursor.all == first.all;
            self.require(Condition::StatedRecursorCounts, has_counts, &[])?;
            self.require(Condition::StatedK, recursor.k == k, &[])?;
            let rules = recursor.rules.iter().map(|rule| (rule.constructor, rule.fields as usize));
            self.require(
                Condition::StatedRules,
                rules.eq(member
                    .constructors
                    .iter()
                    .map(|variant| (variant.name, variant.fields.len()))),
                &[],
            )?;
        }
        let level =
            if is_large { self.levels.level(Shape::Parameter(names[0])) } else { Level::ZERO };
        Ok(self.value(Form::Sort(level)))
    }

    /// Opens the motives and the minor premises of one recursor's type, and checks their types.
    fn premises(
        &mut self,
        block: &mut Opened,
        recursor: Position,
        targets: &[Vec<Value>],
        variants: &[(usize, &Variant)],
        sort: Value,
    ) -> Checked<Premises> {
        let (condition, constant) = (Condition::StatedRecursorType, self.own_constant(recursor));
        let ty = self.type_of(constant)?;
        let rest = self
            .after(ty, &block.parameters)?
            .ok_or_else(|| self.broken(condition, &[("stated", ty)]))?;
        let (opened, _) = self.telescope(block, rest, targets.len() + variants.len())?;
        self.require(condition, opened.len() == targets.len() + variants.len(), &[("stated", ty)])?;
        let (motives, minors) = opened.split_at(targets.len());
        for (motive, target) in motives.iter().zip(targets) {
            let ty = self.type_of(*motive)?;
            let conforms = self.conforms(ty, target, sort)?;
            self.require(condition, conforms, &[("motive", ty)])?;
        }
        let mut premises = Premises {
            all: [&block.parameters[..], &opened].concat(),
            motives: motives.to_vec(),
            minors: Vec::new(),
        };
        for (&minor, (member, variant)) in minors.iter().zip(variants) {
            let ty = self.type_of(minor)?;
            let hypotheses = self.hypotheses(block, ty, motives, *member, variant)?;
            premises.minors.push((
                minor,
                hypotheses.ok_or_else(|| self.broken(condition, &[("minor premise", ty)]))?,
            ));
        }
        Ok(premises)
    }

    /// The field and the member of each hypothesis, if this is the type of the constructor's minor premise.
    fn hypotheses(
        &mut self,
        block: &mut Opened,
        ty: Value,
        motives: &[Value],
        member: usize,
        variant: &Variant,
    ) -> Checked<Option<Vec<(usize, usize)>>> {
        let Some(mut rest) = self.after(ty, &variables(&variant.fields))? else { return Ok(None) };
        let mut hypotheses = Vec::new();
        'fields: for (number, field) in variant.fields.iter().enumerate() {
            for &member in &field.members {
                let (next, after) = self.telescope(block, rest, 1)?;
                let &[hypothesis] = &next[..] else { break };
                let (ty, result) =
                    (self.type_of(hypothesis)?, self.apply(motives[member], &field.target)?);
                if self.conforms(ty, &field.arguments, result)? {
                    hypotheses.push((number, member));
                    rest = after;
                    continue 'fields;
                }
            }
            if field.is_recursive {
                return Ok(None);
            }
        }
        let conclusion = self.apply(motives[member], &variant.target)?;
        Ok(self.is_equal(rest, conclusion)?.then_some(hypotheses))
    }

    /// Whether a rule's body is the minor premise, applied to the fields and to a recursive call for each hypothesis.
    ///
    /// The calls are not reduced, and their arguments may mention no recursor of the block. Otherwise a false rule could
    /// serve to prove itself right.
    fn is_rule(
        &mut self,
        body: Value,
        variant: &Variant,
        minor: &(Value, Vec<(usize, usize)>),
        calls: &[Value],
        first: Position,
    ) -> Checked<bool> {
        let ((head, arguments), (minor, hypotheses), fields) =
            (self.spine(body), minor, variables(&variant.fields));
        if head != *minor
            || arguments.len() != fields.len() + hypotheses.len()
            || !arguments.starts_with(&fields)
        {
            return Ok(false);
        }
        for (&given, &(field, member)) in arguments[fields.len()..].iter().zip(hypotheses) {
            let field = &variant.fields[field];
            let (given, call) =
                (self.apply(given, &field.arguments)?, self.apply(calls[member], &field.target)?);
            for argument in self.spine(given).1 {
                if self.mentions(argument, first)? {
                    return Ok(false);
                }
            }
            if !self.are_congruent(given, call)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
