//! Checked terms, in an arena.

use super::heap::{Value, make_room};
use lemmafuzz_syntax::pts::Sort;
use lemmafuzz_syntax::{Name, OutOfFuel};

/// A term that is known to be well typed, or the type of one. An atom is all in its handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Code(u32);

/// The bit of a handle that says that the code is no atom, and so is in the arena.
const COMPOUND: u32 = 1;

/// The bit of a handle that says that the code means the same in every environment.
const CLOSED: u32 = 2;

/// The rest of a handle is an index, a value or a place in the arena.
const FLAG_BITS: u32 = 2;

/// The bytes of a name that has just one or two, or else [`SHORT_NAMES`] more than its place in the arena.
#[derive(Clone, Copy, Debug)]
pub(super) struct NameId(u32);

const SHORT_NAMES: u32 = 1 << 16;

impl NameId {
    pub const ANONYMOUS: Self = Self(b'_' as u32);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Binding {
    pub name: NameId,
    pub domain: Code,
    pub body: Code,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Apply {
        function: Code,
        argument: Code,
    },
    Lambda(Binding),
    Product(Binding),
    /// A product whose variable is not used, and so is not in the environment of its body.
    Arrow(Binding),
    Let {
        value: Code,
        body: Code,
    },
    /// The code, in the environment without its last few entries: the type of a variable, without a shift.
    Outer {
        skip: u32,
        code: Code,
    },
    /// The codomain of a product at an argument: the type of an application, without a substitution.
    Codomain {
        product: Code,
        argument: Code,
    },
}

pub(super) enum Form {
    /// A variable of the environment, by its de Bruijn index.
    Local(u32),
    /// A sort, or an assumption or definition of the file.
    Constant(Value),
    Compound(Node),
}

pub(super) struct Codes {
    nodes: Vec<Node>,
    names: Vec<Name>,
}

/// A state of the arena to return to.
#[derive(Clone, Copy)]
pub(super) struct CodeMark {
    nodes: usize,
    names: usize,
}

impl Code {
    pub const fn local(index: u32) -> Self {
        Self(index << FLAG_BITS)
    }

    pub fn constant(value: Value) -> Self {
        Self(value.0 << FLAG_BITS | CLOSED)
    }

    pub fn sort(sort: Sort) -> Self {
        Self::constant(Value::sort(sort))
    }

    pub fn is_closed(self) -> bool {
        self.0 & CLOSED != 0
    }
}

impl Codes {
    pub fn new() -> Self {
        Self { nodes: Vec::with_capacity(256), names: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.names[..])
    }

    pub fn make_room(&mut self) -> Result<(), OutOfFuel> {
        make_room(&mut self.nodes).and(make_room(&mut self.names))
    }

    #[inline(always)]
    pub fn push(&mut self, node: Node) -> Code {
        let closed = match node {
            Node::Apply { function: one, argument: other }
            | Node::Arrow(Binding { domain: one, body: other, .. }) => one.0 & other.0 & CLOSED,
            _ => 0,
        };
        let code = Code((self.nodes.len() as u32) << FLAG_BITS | closed | COMPOUND);
        self.nodes.push(node);
        code
    }

    #[inline(always)]
    pub fn push_name(&mut self, name: &Name) -> NameId {
        match *name.as_str().as_bytes() {
            [only] => NameId(only.into()),
            [first, second] if second > 0 => NameId(u16::from_le_bytes([first, second]).into()),
            _ => self.push_long_name(name),
        }
    }

    fn push_long_name(&mut self, name: &Name) -> NameId {
        self.names.push(name.clone());
        NameId(SHORT_NAMES + self.names.len() as u32 - 1)
    }

    #[inline(always)]
    pub fn form(&self, code: Code) -> Form {
        let rest = code.0 >> FLAG_BITS;
        if code.0 & COMPOUND != 0 {
            Form::Compound(self.nodes[rest as usize])
        } else if code.is_closed() {
            Form::Constant(Value(rest))
        } else {
            Form::Local(rest)
        }
    }

    pub fn name(&self, name: NameId) -> Name {
        let [first, second, ..] = name.0.to_le_bytes();
        match name.0.checked_sub(SHORT_NAMES) {
            Some(index) => self.names[index as usize].clone(),
            None => Name::from(&*String::from_utf8_lossy(
                &[first, second][..1 + usize::from(second > 0)],
            )),
        }
    }

    /// Precondition: the code is a λ or a product.
    #[inline]
    pub fn binding(&self, code: Code) -> Binding {
        match self.form(code) {
            Form::Compound(
                Node::Lambda(binding) | Node::Product(binding) | Node::Arrow(binding),
            ) => binding,
            _ => unreachable!("closures are made from binders"),
        }
    }

    pub fn mark(&self) -> CodeMark {
        CodeMark { nodes: self.nodes.len(), names: self.names.len() }
    }

    pub fn restore(&mut self, mark: CodeMark) {
        self.nodes.truncate(mark.nodes);
        self.names.truncate(mark.names);
    }
}
