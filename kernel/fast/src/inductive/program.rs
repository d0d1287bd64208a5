//! What is worked out once for an export, and shared by all threads: its constants, and a summary of each term.

use super::literals::{Literals, Operation};
use lemmafuzz_syntax::inductive::{
    Binder, Body, Constructor, Declaration, Export, Header, Hint, InductiveType, LevelNode, NameId,
    Node, Primitive, Recursor, Safety, TermId,
};

/// The position of a constant in the order of declaration.
pub(super) type Position = u32;

/// The position of a constant that is not declared. It comes after all others.
pub(super) const UNDECLARED: Position = u32::MAX >> 2;

/// Nothing in it may be believed before its own declaration has been checked. Threads read ahead all the same, since
/// only the first error in the file is reported.
pub(super) struct Constant<'a> {
    pub header: &'a Header<NameId, TermId>,
    pub role: Role<'a>,
    /// Whether its type is written as ending in a sort, so that no application of it is a proof.
    pub is_type_former: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Role<'a> {
    Rigid,
    Definition(TermId, Hint, Option<Operation>),
    Inductive(&'a InductiveType<NameId, TermId>),
    Constructor(&'a Constructor<NameId, TermId>),
    Recursor(&'a Recursor<NameId, TermId>),
    Quotient(Primitive),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    /// A bit for each of the innermost variables that may occur.
    pub uses: u64,
    /// One more than the greatest loose index.
    pub loose: u32,
    /// Twice [`needs`](Self::needs), and one more if a level parameter occurs.
    packed: u32,
}

impl Summary {
    /// How many of the constants must be declared before the term can be written.
    pub fn needs(self) -> u32 {
        self.packed >> 1
    }

    pub fn has_level_parameters(self) -> bool {
        self.packed & 1 == 1
    }

    pub fn uses_innermost(self) -> bool {
        self.uses & 1 == 1
    }

    fn of_constant(position: Position) -> Self {
        Self { packed: (position + 1) << 1, ..Self::default() }
    }

    fn of_level(has_parameters: bool) -> Self {
        Self { packed: has_parameters.into(), ..Self::default() }
    }

    fn and(self, other: Self) -> Self {
        Self {
            uses: self.uses | other.uses,
            loose: self.loose.max(other.loose),
            packed: self.packed.max(other.packed) | (self.packed | other.packed) & 1,
        }
    }

    /// The summary from outside one binder. A variable that was beyond the bits may now be in the last of them.
    fn bound(self) -> Self {
        let uses = self.uses >> 1 | u64::from(self.loose > u64::BITS) << (u64::BITS - 1);
        Self { uses, loose: self.loose.saturating_sub(1), ..self }
    }
}

pub(super) struct Program<'a> {
    pub export: &'a Export,
    pub constants: Vec<Constant<'a>>,
    /// For each declaration, the position of its first constant.
    pub starts: Vec<Position>,
    pub literals: Literals,
    /// For each name, its first constant.
    positions: Vec<Position>,
    summaries: Vec<Summary>,
}

/// Whether the declaration is outside the logic, and so declares nothing.
pub(super) fn is_skipped(declaration: &Declaration<NameId, TermId>) -> bool {
    match declaration {
        Declaration::Definition(definition) => definition.safety != Safety::Safe,
        Declaration::Block(block) => {
            !block.types.is_empty() && block.unsafe_marks().all(|is_unsafe| is_unsafe)
        }
    }
}

impl<'a> Program<'a> {
    pub fn new(export: &'a Export) -> Self {
        let mut program = Self {
            export,
            constants: Vec::new(),
            starts: Vec::new(),
            literals: Literals::default(),
            positions: vec![UNDECLARED; export.name_count()],
            summaries: Vec::with_capacity(export.terms().len()),
        };
        for declaration in export.declarations() {
            program.starts.push(program.constants.len() as Position);
            match declaration {
                _ if is_skipped(declaration) => {}
                Declaration::Definition(definition) => program.declare(
                    &definition.header,
                    match definition.body {
                        Body::Axiom | Body::Opaque(_) => Role::Rigid,
                        Body::Definition(value, hint) => Role::Definition(value, hint, None),
                        Body::Theorem(value) => Role::Definition(value, Hint::Opaque, None),
                        Body::Quotient(primitive) => Role::Quotient(primitive),
                    },
                ),
                Declaration::Block(block) => {
                    block
                        .types
                        .iter()
                        .for_each(|ty| program.declare(&ty.header, Role::Inductive(ty)));
                    block
                        .constructors
                        .iter()
                        .for_each(|each| program.declare(&each.header, Role::Constructor(each)));
                    block
                        .recursors
                        .iter()
                        .for_each(|each| program.declare(&each.header, Role::Recursor(each)));
                }
            }
        }
        program.find_literals();
        program.summarize();
        program
    }

    fn declare(&mut self, header: &'a Header<NameId, TermId>, role: Role<'a>) {
        let position = &mut self.positions[header.name.0 as usize];
        *position = (*position).min(self.constants.len() as Position);
        let is_type_former =
            matches!(self.node(self.written_telescope(header.ty).1), Node::Sort(_));
        self.constants.push(Constant { header, role, is_type_former });
    }

    fn summarize(&mut self) {
        let mut levels: Vec<bool> = Vec::new();
        for level in self.export.levels() {
            levels.push(match *level {
                LevelNode::Zero => false,
                LevelNode::Successor(below) => levels[below.0 as usize],
                LevelNode::Max(left, right) | LevelNode::IMax(left, right) => {
                    levels[left.0 as usize] || levels[right.0 as usize]
                }
                LevelNode::Parameter(_) => true,
            });
        }
        for node in self.export.terms() {
            let of = |term| self.summary(term);
            let summary = match *node {
                Node::Variable(index) => Summary {
                    uses: 1u64.checked_shl(index).unwrap_or(0),
                    loose: index.saturating_add(1),
                    packed: 0,
                },
                Node::Sort(level) => Summary::of_level(levels[level.0 as usize]),
                Node::Constant(name, list) => {
                    Summary::of_constant(self.position(name)).and(Summary::of_level(
                        self.export.level_list(list).iter().any(|level| levels[level.0 as usize]),
                    ))
                }
                Node::Application(function, argument) => of(function).and(of(argument)),
                Node::Binding(_, _, domain, body) => of(domain).and(of(body).bound()),
                Node::Let(_, ty, value, body) => of(ty).and(of(value)).and(of(body).bound()),
                Node::Projection(structure, _, subject) => {
                    let structure = self.position(structure);
                    of(subject).and(Summary::of_constant(
                        self.only_constructor(structure)
                            .map_or(structure, |(position, _)| position),
                    ))
                }
                Node::Number(_) => Summary::of_constant(self.literals.last_for_numbers()),
                Node::Text(_) => Summary::of_constant(self.literals.last_for_strings()),
            };
            self.summaries.push(summary);
        }
    }

    #[inline]
    pub fn node(&self, term: TermId) -> Node {
        self.export.terms()[term.0 as usize]
    }

    #[inline]
    pub fn summary(&self, term: TermId) -> Summary {
        self.summaries[term.0 as usize]
    }

    #[inline]
    pub fn position(&self, name: NameId) -> Position {
        self.positions[name.0 as usize]
    }

    /// The position of the constant whose name has this text.
    pub fn find(&self, name: &str) -> Position {
        self.export.find(name).map_or(UNDECLARED, |name| self.position(name))
    }

    #[inline]
    pub fn role(&self, position: Position) -> Role<'a> {
        self.constants.get(position as usize).map_or(Role::Rigid, |constant| constant.role)
    }

    /// The constructor of an inductive type that has exactly one.
    pub fn only_constructor(
        &self,
        ty: Position,
    ) -> Option<(Position, &'a Constructor<NameId, TermId>)> {
        let Role::Inductive(InductiveType { constructors, .. }) = self.role(ty) else {
            return None;
        };
        let [name] = constructors[..] else { return None };
        match self.role(self.position(name)) {
            Role::Constructor(constructor) => Some((self.position(name), constructor)),
            _ => None,
        }
    }

    /// The domains of the products that a type is written with, and what follows them.
    pub fn written_telescope(&self, mut ty: TermId) -> (Vec<TermId>, TermId) {
        let mut domains = Vec::new();
        while let Node::Binding(Binder::Product, _, domain, body) = self.node(ty) {
            domains.push(domain);
            ty = body;
        }
        (domains, ty)
    }
}
