//! Checking the types and constructors of an inductive block.
//!
//! No term is built. Binders are opened with variables, and what the export states is held against those.

use super::heap::{Checked, Form, Machine, Value};
use super::levels::Level;
use super::program::{Position, Role};
use lemmafuzz_syntax::inductive::{Block, Condition, NameId, Node, TermId};
use rustc_hash::FxHashSet;

pub(super) type Stated = Block<NameId, TermId>;

/// A block whose binders have been opened.
pub(super) struct Opened<'a> {
    pub stated: &'a Stated,
    /// The position of its first type.
    pub start: Position,
    /// The number of variables so far.
    pub variables: u32,
    pub parameters: Vec<Value>,
    /// The declared types, and then the nested occurrences.
    pub members: Vec<Member>,
    pub level: Level,
}

pub(super) struct Member {
    /// The type at its parameters.
    pub ty: Value,
    pub indices: Vec<Value>,
    pub constructors: Vec<Variant>,
}

pub(super) struct Variant {
    pub name: NameId,
    pub fields: Vec<Field>,
    /// The indices of the result, and then the constructor with all its arguments.
    pub target: Vec<Value>,
}

pub(super) struct Field {
    pub variable: Value,
    /// The variables that it takes if it is a function.
    pub arguments: Vec<Value>,
    /// The indices of what it then is, and then itself with those arguments.
    pub target: Vec<Value>,
    /// The members that it may be of. There are several only if nested occurrences are equal and written differently.
    pub members: Vec<usize>,
    /// Whether it mentions a type of the block. If it has members all the same, a β-redex hid the mention.
    pub is_recursive: bool,
}

impl<'a> Machine<'a> {
    pub(super) fn require(
        &self,
        condition: Condition,
        holds: bool,
        details: &[(&'static str, Value)],
    ) -> Checked<()> {
        if holds { Ok(()) } else { Err(self.broken(condition, details)) }
    }

    pub(super) fn block(&mut self, stated: &'a Stated, start: Position) -> Checked<()> {
        self.declaration = stated.headers().next().map(|header| header.name);
        let is_recursive = self.bookkeeping(stated, start)?;
        let constructors = start + stated.types.len() as Position;
        for position in start..constructors + stated.constructors.len() as Position {
            self.header(position, if position < constructors { start } else { constructors })?;
        }
        self.declaration = Some(stated.types[0].header.name);
        let mut block = Opened {
            stated,
            start,
            variables: 0,
            parameters: Vec::new(),
            members: Vec::new(),
            level: Level::ZERO,
        };
        self.open_types(&mut block)?;
        self.read_nested(&mut block)?;
        for member in 0..block.members.len() {
            let Role::Inductive(ty) = self.program.role(self.cell(block.members[member].ty).head)
            else {
                continue;
            };
            for &name in &ty.constructors {
                let variant = self.open_constructor(&mut block, member, name)?;
                block.members[member].constructors.push(variant);
            }
        }
        let nested = block.members.len() - stated.types.len();
        for (ty, member) in stated.types.iter().zip(&block.members) {
            let is_true = (ty.indices as usize, ty.nested as usize, ty.is_recursive)
                == (member.indices.len(), nested, is_recursive);
            self.require(Condition::StatedType, is_true, &[("type", member.ty)])?;
        }
        self.recursors(&mut block)
    }

    /// Checks what can be seen in the block as it is written, and tells whether it is recursive.
    fn bookkeeping(&mut self, stated: &Stated, start: Position) -> Checked<bool> {
        let program = self.program;
        self.require(
            Condition::StatedType,
            !stated.types.is_empty() && !stated.unsafe_marks().any(|is_unsafe| is_unsafe),
            &[],
        )?;
        let first = &stated.types[0];
        let listed = stated.types.iter().flat_map(|ty| {
            ty.constructors.iter().zip(0..).map(|(name, index)| (*name, ty.header.name, index))
        });
        self.require(
            Condition::StatedConstructors,
            listed
                .clone()
                .map(|(name, ..)| name)
                .eq(stated.constructors.iter().map(|each| each.header.name)),
            &[],
        )?;
        let mut is_recursive = false;
        for (constructor, (_, inductive, index)) in stated.constructors.iter().zip(listed) {
            let (domains, _) = program.written_telescope(constructor.header.ty);
            self.require(
                Condition::ParameterCount,
                domains.len() >= first.parameters as usize,
                &[],
            )?;
            let is_true = (constructor.inductive, constructor.index, constructor.parameters)
                == (inductive, index, first.parameters)
                && constructor.fields == domains.len() as u32 - first.parameters
                && constructor.header.level_parameters == first.header.level_parameters;
            if !is_true {
                return Err(
                    self.broken_at_name(Condition::StatedConstructor, constructor.header.name)
                );
            }
            is_recursive |= domains.iter().any(|domain| program.summary(*domain).needs() > start);
        }
        let is_true = stated.types.iter().all(|ty| {
            ty.all.iter().eq(stated.types.iter().map(|ty| &ty.header.name))
                && ty.parameters == first.parameters
                && ty.header.level_parameters == first.header.level_parameters
        });
        self.require(Condition::StatedType, is_true, &[]).map(|()| is_recursive)
    }

    pub(super) fn fresh(&mut self, block: &mut Opened, ty: Value) -> Value {
        block.variables += 1;
        self.value(Form::Variable(block.variables - 1, ty))
    }

    /// Opens at most this many of the binders that a type has after reduction, and gives the rest in weak head normal form.
    pub(super) fn telescope(
        &mut self,
        block: &mut Opened,
        mut ty: Value,
        most: usize,
    ) -> Checked<(Vec<Value>, Value)> {
        let mut variables = Vec::new();
        while variables.len() < most
            && let Some(product) = self.as_product(ty)?
        {
            self.fuel.spend(1)?;
            let domain = self.domain(product)?;
            let variable = self.fresh(block, domain);
            ty = self.codomain(product, variable)?;
            variables.push(variable);
        }
        Ok((variables, self.whnf(ty)?))
    }

    pub(super) fn own_constant(&mut self, position: Position) -> Value {
        let levels = self
            .levels
            .parameters(&self.program.constants[position as usize].header.level_parameters);
        self.value(Form::Constant(position, levels))
    }

    fn open_types(&mut self, block: &mut Opened) -> Checked<()> {
        let count = block.stated.types[0].parameters as usize;
        for position in (block.start..).take(block.stated.types.len()) {
            let constant = self.own_constant(position);
            let arity = self.type_of(constant)?;
            if position == block.start {
                block.parameters = self.telescope(block, arity, count)?.0;
                self.require(
                    Condition::ParameterCount,
                    block.parameters.len() == count,
                    &[("type", arity)],
                )?;
            }
            let has_parameters = self.after(arity, &block.parameters)?.is_some();
            self.require(Condition::SameParameters, has_parameters, &[("type", arity)])?;
            let ty = self.apply(constant, &block.parameters)?;
            self.add_member(block, ty)?;
        }
        Ok(())
    }

    fn add_member(&mut self, block: &mut Opened, ty: Value) -> Checked<()> {
        let arity = self.type_of(ty)?;
        let (indices, sort) = self.telescope(block, arity, usize::MAX)?;
        let details = [("type", ty), ("its sort", sort)];
        let Form::Sort(level) = self.form(sort) else {
            return Err(self.broken(Condition::Arity, &details));
        };
        if block.members.is_empty() {
            block.level = level;
        }
        let is_same_universe = self.are_levels_equal(level, block.level)?;
        self.require(Condition::SameUniverse, is_same_universe, &details)?;
        block.members.push(Member { ty, indices, constructors: Vec::new() });
        Ok(())
    }

    /// Takes the nested occurrences from the first recursor's motives. Any instance of an earlier type may soundly be a
    /// member, since its constructors are then checked like the block's own.
    fn read_nested(&mut self, block: &mut Opened) -> Checked<()> {
        let (program, declared, condition) =
            (self.program, block.stated.types.len(), Condition::StatedRecursorType);
        let Some(recursor) =
            block.stated.recursors.first().filter(|recursor| recursor.motives as usize > declared)
        else {
            return Ok(());
        };
        let position = block.start + (declared + block.stated.constructors.len()) as Position;
        let (ty, _) = self.header(position, position)?;
        let rest = self
            .after(ty, &block.parameters)?
            .ok_or_else(|| self.broken(condition, &[("type", ty)]))?;
        let (motives, _) = self.telescope(block, rest, recursor.motives as usize)?;
        let (written, _) = program.written_telescope(recursor.header.ty);
        for (number, motive) in motives.into_iter().enumerate().skip(declared) {
            let motive = self.type_of(motive)?;
            let (variables, _) = self.telescope(block, motive, usize::MAX)?;
            let major = self.type_of(
                *variables.last().ok_or_else(|| self.broken(condition, &[("motive", motive)]))?,
            )?;
            let (head, arguments) = self.spine(major);
            let parameters = match program.role(self.applied_constant(major)) {
                Role::Inductive(ty) if self.cell(head).head < block.start => {
                    arguments.get(..ty.parameters as usize)
                }
                _ => None,
            };
            let ty = self.apply(
                head,
                parameters.ok_or_else(|| self.broken(condition, &[("motive", motive)]))?,
            )?;
            let mentions_block = written
                .get(block.parameters.len() + number)
                .is_some_and(|motive| program.summary(*motive).needs() > block.start);
            self.require(condition, mentions_block, &[("motive", motive)])?;
            let outside = block.parameters.len() as u32;
            let has_fields = self.any_part(ty, |_| false, |number| number >= outside)?;
            self.require(Condition::NestedParameters, !has_fields, &[("occurrence", ty)])?;
            self.add_member(block, ty)?;
        }
        Ok(())
    }

    /// Whether a constant or a variable in the value passes its test. For a closure, the test of constants sees the last.
    fn any_part(
        &mut self,
        value: Value,
        constant: impl Fn(Position) -> bool,
        variable: impl Fn(u32) -> bool,
    ) -> Checked<bool> {
        let (mut pending, mut seen) = (vec![value], FxHashSet::default());
        while let Some(value) = pending.pop() {
            self.fuel.spend(1)?;
            match self.form(value) {
                _ if !seen.insert(value) => {}
                Form::Constant(position, _) if constant(position) => return Ok(true),
                Form::Variable(number, _) if variable(number) => return Ok(true),
                Form::Application(function, argument) => pending.extend([function, argument]),
                Form::Projection(subject, _) => pending.push(subject),
                Form::Lambda(term, mut environment) | Form::Product(term, mut environment) => {
                    let summary = self.program.summary(term);
                    if summary.needs().checked_sub(1).is_some_and(&constant) {
                        return Ok(true);
                    }
                    for index in 0..summary.loose {
                        let binding = self.binding(environment);
                        pending.extend(
                            summary
                                .uses
                                .checked_shr(index)
                                .is_none_or(|uses| uses & 1 == 1)
                                .then_some(binding.value),
                        );
                        environment = binding.outer;
                    }
                }
                _ => {}
            }
        }
        Ok(false)
    }

    /// Whether the value mentions a constant at this position or later.
    pub(super) fn mentions(&mut self, value: Value, start: Position) -> Checked<bool> {
        self.any_part(value, |position| position >= start, |_| false)
    }

    /// The indices, if the type is an occurrence of this member.
    fn indices_of(
        &mut self,
        block: &Opened,
        member: usize,
        ty: Value,
    ) -> Checked<Option<Vec<Value>>> {
        let Member { ty: own, indices, .. } = &block.members[member];
        let (head, arguments) = self.spine(ty);
        let Some(count) = arguments.len().checked_sub(indices.len()) else { return Ok(None) };
        let applied = self.apply(head, &arguments[..count])?;
        Ok(self.are_congruent(applied, *own)?.then(|| arguments[count..].to_vec()))
    }

    fn require_free_indices(
        &mut self,
        block: &Opened,
        indices: &[Value],
        details: &[(&'static str, Value)],
    ) -> Checked<()> {
        indices.iter().try_for_each(|index| {
            let is_mentioned = self.mentions(*index, block.start)?;
            self.require(Condition::IndexOccurrence, !is_mentioned, details)
        })
    }

    fn open_constructor(
        &mut self,
        block: &mut Opened,
        member: usize,
        name: NameId,
    ) -> Checked<Variant> {
        let ((head, parameters), position) =
            (self.spine(block.members[member].ty), self.program.position(name));
        let (Form::Constant(_, levels), Role::Constructor(stated)) =
            (self.form(head), self.program.role(position))
        else {
            return Err(self.broken_at_name(Condition::StatedConstructors, name));
        };
        let constant = self.value(Form::Constant(position, levels));
        if member < block.stated.types.len() {
            let ty = self.type_of(constant)?;
            let has_parameters = self.after(ty, &parameters)?.is_some();
            self.require(
                Condition::ConstructorParameters,
                has_parameters,
                &[("constructor", constant), ("its type", ty)],
            )?;
        }
        let (mut term, mut fields) = (self.apply(constant, &parameters)?, Vec::new());
        for _ in 0..stated.fields {
            let ty = self.type_of(term)?;
            let domain = self.domain(ty)?;
            let field = self.open_field(block, constant, domain)?;
            term = self.apply(term, &[field.variable])?;
            fields.push(field);
        }
        let result = self.type_of(term)?;
        let details = [("constructor", constant), ("its result", result)];
        let mut target = self
            .indices_of(block, member, result)?
            .ok_or_else(|| self.broken(Condition::ConstructorResult, &details))?;
        self.require_free_indices(block, &target, &details)?;
        target.push(term);
        Ok(Variant { name, fields, target })
    }

    fn open_field(&mut self, block: &mut Opened, constructor: Value, ty: Value) -> Checked<Field> {
        let details = [("constructor", constructor), ("field", ty)];
        let level = self.level_of(ty)?;
        let fits = block.level == Level::ZERO || self.is_at_most(level, block.level)?;
        self.require(Condition::FieldUniverse, fits, &details)?;
        let variable = self.fresh(block, ty);
        let mut field = Field {
            variable,
            arguments: Vec::new(),
            target: Vec::new(),
            members: Vec::new(),
            is_recursive: false,
        };
        if block.members.len() == block.stated.types.len() && !self.mentions(ty, block.start)? {
            return Ok(field);
        }
        let (arguments, result) = self.telescope(block, ty, usize::MAX)?;
        for &argument in &arguments {
            let domain = self.type_of(argument)?;
            let is_negative = self.mentions(domain, block.start)?;
            self.require(Condition::Positivity, !is_negative, &details)?;
        }
        for member in 0..block.members.len() {
            if let Some(indices) = self.indices_of(block, member, result)? {
                self.require_free_indices(block, &indices, &details)?;
                field.members.push(member);
                field.target = indices;
            }
        }
        field.is_recursive = self.mentions(result, block.start)?;
        self.require(
            Condition::Occurrence,
            !field.is_recursive || !field.members.is_empty(),
            &details,
        )?;
        field.target.push(self.apply(variable, &arguments)?);
        Ok(Field { arguments, ..field })
    }

    /// Whether a proof of the block's one type, which has this one constructor, holds nothing but proofs and its indices.
    pub(super) fn is_determined(&mut self, constructor: TermId, fields: &[Field]) -> Checked<bool> {
        let (_, indices) = self.written_spine(self.program.written_telescope(constructor).1);
        for (field, index) in fields.iter().rev().zip(0..) {
            let ty = self.type_of(field.variable)?;
            if self.level_of(ty)? != Level::ZERO
                && !indices.iter().any(|each| self.program.node(*each) == Node::Variable(index))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
