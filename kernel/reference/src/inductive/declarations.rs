//! The rules for declarations, and the verdict on a whole environment.

use super::forgery::{forge, forged_elimination};
use super::kernel::{Checked, Kernel, Role};
use super::recursors::bare_block;
use super::typing::Mode;
use lemmafuzz_syntax::inductive::{
    Block, Body, Case, Condition, Declaration, Definition, Doubt, Failure, Header, Item, Kind,
    Level, Mutual, Primitive, Safety, Term, TypeError, name,
};
use lemmafuzz_syntax::{Fuel, Name, OutOfFuel};
use rustc_hash::FxHashSet;

/// What a kernel must do with an environment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Lean's own algorithm accepts it, in every version.
    Accepted,
    /// A rule is broken, or the export lies.
    Rejected(TypeError),
    /// Correct kernels may differ.
    Either {
        /// Why.
        doubt: Doubt,
        /// What a kernel that follows Lean and checks every statement reports, if it rejects.
        error: Option<TypeError>,
    },
}

impl Verdict {
    /// The error that a kernel reports if it follows Lean and checks every statement.
    pub fn error(&self) -> Option<&TypeError> {
        match self {
            Self::Accepted => None,
            Self::Rejected(error) => Some(error),
            Self::Either { error, .. } => error.as_ref(),
        }
    }
}

/// The declarations that the case's export has. Nothing is checked.
pub fn elaborate(case: &Case, fuel: Fuel) -> Result<Vec<Declaration>, OutOfFuel> {
    let mut kernel = Kernel::new(fuel);
    case.items.iter().map(|item| kernel.assume(item)).collect()
}

fn role(body: &Body) -> Role {
    match body.clone() {
        Body::Axiom => Role::Axiom,
        Body::Definition(value, hint) => Role::Definition(value, hint),
        Body::Theorem(value) => Role::Theorem(value),
        Body::Opaque(value) => Role::Opaque(value),
        Body::Quotient(primitive) => Role::Quotient(primitive),
    }
}

impl Kernel {
    /// Adds an item without checking it, and gives its declaration in an export.
    pub fn assume(&mut self, item: &Item) -> Result<Declaration, OutOfFuel> {
        let mutual = match item {
            Item::Definition(definition) => {
                self.declare(&definition.header, role(&definition.body));
                return Ok(Declaration::Definition(definition.clone()));
            }
            Item::Inductive(mutual) => mutual,
        };
        let bare = bare_block(mutual);
        bare.types.iter().for_each(|ty| self.declare(&ty.header, Role::Axiom));
        let derived = self.shape(mutual).and_then(|shape| {
            let is_large = forged_elimination(mutual)
                .map_or_else(|| self.has_large_elimination(&shape), Ok)?;
            self.derive(mutual, &shape, is_large)
        });
        let block = match derived {
            Err(Failure::OutOfFuel(out_of_fuel)) => return Err(out_of_fuel),
            // A block that has no shape has no recursors.
            derived => derived.unwrap_or(bare),
        };
        self.declare_block(&block);
        Ok(Declaration::Block(forge(block, &mutual.forgeries)))
    }

    /// Adds an export's declarations to the environment, up to the first that is rejected.
    pub fn judge(&mut self, declarations: &[Declaration]) -> Result<Verdict, OutOfFuel> {
        for (position, declaration) in declarations.iter().enumerate() {
            let failure = match self.add(declaration) {
                Ok(()) => continue,
                Err(Failure::Rejected(error))
                    if self.may_come_later(&error, &declarations[position..])? =>
                {
                    self.undecided(Doubt::Order, *error)
                }
                Err(failure) => failure,
            };
            return self.conclude(Err(failure));
        }
        self.conclude(Ok(()))
    }

    /// Whether the error is for want of a constant that is declared further on, without the help of the first of these
    /// declarations. Lean's replay sorts declarations by what they mention, so it accepts that.
    fn may_come_later(
        &mut self,
        error: &TypeError,
        rest: &[Declaration],
    ) -> Result<bool, OutOfFuel> {
        let mut wanted = match (error.condition, error.details.first().map(|(_, term)| term.kind()))
        {
            (Condition::KnownConstant, Some(Kind::Constant(name, _))) => vec![name.clone()],
            (Condition::LiteralType, Some(Kind::Number(_))) => vec![Name::fixed("Nat")],
            (Condition::LiteralType, _) => vec![Name::fixed("String")],
            (Condition::QuotientEquality, None) => vec![Name::fixed("Eq")],
            _ => return Ok(false),
        };
        let mut visited = FxHashSet::default();
        while let Some(name) = wanted.pop() {
            self.fuel.spend(rest.len() as u64)?;
            let declares = |declaration: &Declaration| {
                declaration.headers().iter().any(|header| header.name == name)
            };
            match rest.iter().position(declares) {
                Some(0) => return Ok(false),
                Some(position) if rest[position].is_safe() && visited.insert(position) => {
                    for term in rest[position].terms() {
                        self.fuel.spend(term.size() as u64)?;
                        term.any(&mut |part, _| {
                            wanted.extend(
                                matches!(part.kind(), Kind::Constant(..))
                                    .then(|| part.head_name().cloned())
                                    .flatten(),
                            );
                            false
                        });
                    }
                }
                _ => {}
            }
        }
        Ok(!visited.is_empty())
    }

    fn conclude(&mut self, added: Checked<()>) -> Result<Verdict, OutOfFuel> {
        if !self.primitives.is_empty() && self.primitives != Primitive::ALL {
            self.doubt(Doubt::Prelude);
        }
        let error = match added {
            Ok(()) => None,
            Err(Failure::Rejected(error)) => return Ok(Verdict::Rejected(*error)),
            Err(Failure::Undecided(error)) => Some(*error),
            Err(_) => return Err(OutOfFuel::now()),
        };
        let error = self.disputed.take().or(error);
        Ok(self.doubt.take().map_or(Verdict::Accepted, |doubt| Verdict::Either { doubt, error }))
    }

    /// Judges `term : ty`, whose locals are its context and whose level parameters are these.
    pub fn judge_term(
        &mut self,
        term: &Term,
        ty: &Term,
        level_parameters: &[Name],
    ) -> Result<Verdict, OutOfFuel> {
        self.level_parameters = level_parameters.to_vec();
        let checked = (self.infer_level(ty, Mode::Check, Condition::DeclaredType))
            .and_then(|_| self.check(term, ty, Condition::ValueType));
        self.conclude(checked)
    }

    fn add(&mut self, declaration: &Declaration) -> Checked<()> {
        let stated = match declaration {
            Declaration::Definition(definition) => return self.add_definition(definition),
            Declaration::Block(block) => block,
        };
        self.declaration = stated.headers().next().map_or(name::ROOT, |header| header.name.clone());
        if !declaration.is_safe() {
            if stated.unsafe_marks().any(|is_unsafe| !is_unsafe) {
                return Err(self.undecided(Doubt::Unsafe, self.error(Condition::StatedType, &[])));
            }
            self.doubt(Doubt::Unsafe);
            return Ok(());
        }
        self.require_one_block(stated)?;
        let (derived, is_elimination_in_doubt) = self.add_mutual(&Mutual::of(stated))?;
        let levels = |block: &Block| {
            block.recursors.first().map(|recursor| recursor.header.level_parameters.len())
        };
        if is_elimination_in_doubt {
            self.doubt(Doubt::InductiveForm);
            if levels(stated) > levels(&derived) {
                return Err(self.undecided(
                    Doubt::InductiveForm,
                    self.error(Condition::StatedElimination, &[]),
                ));
            }
        }
        self.compare(stated, &derived)
    }

    pub(super) fn require_fresh(&self, name: &Name) -> Checked<()> {
        let constant = Term::constant(name.clone(), []);
        self.require(Condition::FreshName, self.get(name).is_none(), &[("name", &constant)])
    }

    pub(super) fn require_distinct(&self, names: &[Name]) -> Checked<()> {
        let are_distinct = names.iter().collect::<FxHashSet<_>>().len() == names.len();
        self.require(Condition::DistinctLevelParameters, are_distinct, &[])
    }

    /// Checks a constant's name and type, and gives the level of that type's sort.
    fn header(&mut self, header: &Header) -> Checked<Level> {
        self.declaration = header.name.clone();
        self.level_parameters.clone_from(&header.level_parameters);
        self.require_fresh(&header.name)?;
        self.require_distinct(&header.level_parameters)?;
        self.require_closed(&header.ty)?;
        self.infer_level(&header.ty, Mode::Check, Condition::DeclaredType)
    }

    fn require_closed(&self, term: &Term) -> Checked<()> {
        self.require(Condition::BoundVariable, term.loose() == 0, &[("term", term)])
    }

    /// ```text
    /// c is new    ⊢ A : Sort l    ⊢ e : A    l = 0 for a theorem
    /// ────────────────────────────────────────────────────────── (definition)
    ///              c.{u} : A := e may be declared
    /// ```
    fn add_definition(&mut self, Definition { header, body, safety }: &Definition) -> Checked<()> {
        if *safety != Safety::Safe {
            self.doubt(Doubt::Unsafe);
            if self.waives(Condition::KnownConstant) {
                self.declare(header, role(body));
            }
            return Ok(());
        }
        if let Body::Quotient(primitive) = body {
            self.declaration = header.name.clone();
            return self.quotient_line(header, *primitive);
        }
        // Lean's own division recurses on a proof of `Nat.le`, and a kernel that computes it may insist on that.
        if header.name.as_str() == "Nat.div" && self.get(&Name::fixed("Nat.le")).is_none() {
            self.doubt(Doubt::Prelude);
        }
        let level = self.header(header)?;
        if let Body::Theorem(_) = body {
            let is_proposition = self.is_zero(&level);
            self.require(Condition::TheoremType, is_proposition, &[("type", &header.ty)])?;
        }
        if let Some(value) = body.value() {
            self.require_closed(value)?;
            self.check(value, &header.ty, Condition::ValueType)?;
        }
        self.declare(header, role(body));
        Ok(())
    }

    /// The types may mention nothing of the block, and the constructors only its types. It gives what Lean derives, and
    /// whether another kernel might allow large elimination where Lean does not.
    fn add_mutual(&mut self, mutual: &Mutual) -> Checked<(Block, bool)> {
        let bare = bare_block(mutual);
        for ty in &bare.types {
            self.header(&ty.header)?;
        }
        for ty in &bare.types {
            self.require_fresh(&ty.header.name)?;
            self.declare(&ty.header, Role::Axiom);
        }
        for constructor in &bare.constructors {
            self.header(&constructor.header)?;
        }
        self.declaration = mutual.families.first().map_or(name::ROOT, |family| family.name.clone());
        let shape = self.admit(mutual)?;
        let is_large = self.has_large_elimination(&shape)?;
        let block = self.derive(mutual, &shape, is_large)?;
        for header in block.headers().skip(block.types.len()) {
            self.require_fresh(&header.name)?;
            self.declare(header, Role::Axiom);
        }
        self.declare_block(&block);
        Ok((block, !is_large && self.is_determined_by_reducts(&shape)?))
    }
}
