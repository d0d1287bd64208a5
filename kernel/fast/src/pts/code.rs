//! Checked terms, in an arena.

use super::heap::{Value, make_room};
use lemmafuzz_syntax::pts::Sort;
use lemmafuzz_syntax::{Name, OutOfFuel};

/// A term that is known to be well typed, or the type of one.
///
/// From its lowest bit up, the handle says whether the code [is closed](Self::is_closed), what kind it is, and where
/// its parts are in the arena. An atom has its index or its value there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Code(u32);

const CLOSED: u32 = 1;
const KIND: u32 = 0b1110;
const PLACE_SHIFT: u32 = 4;

const ATOM: u32 = 0;
const APPLY: u32 = 2;
const LAMBDA: u32 = 4;
const PRODUCT: u32 = 6;
const ARROW: u32 = 8;
const LET: u32 = 10;
const OUTER: u32 = 12;
const CODOMAIN: u32 = 14;

/// The bytes of a name that has just one or two, or else [`SHORT_NAMES`] more than its place in the arena.
#[derive(Clone, Copy, Debug)]
pub(super) struct NameId(u32);

const SHORT_NAMES: u32 = 1 << 16;

impl NameId {
    pub const ANONYMOUS: Self = Self(b'_' as u32);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Binding {
    pub domain: Code,
    pub body: Code,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    /// A variable of the environment, by its de Bruijn index.
    Local(u32),
    /// A sort, or an assumption or definition of the file.
    Constant(Value),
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

pub(super) struct Codes {
    /// The two parts of each node. The name of a binder takes the next place.
    nodes: Vec<[u32; 2]>,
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
        Self(index << PLACE_SHIFT)
    }

    pub fn constant(value: Value) -> Self {
        Self(value.0 << PLACE_SHIFT | CLOSED)
    }

    pub fn sort(sort: Sort) -> Self {
        Self::constant(Value::sort(sort))
    }

    /// Whether it is known to mean the same in every environment.
    pub fn is_closed(self) -> bool {
        self.0 & CLOSED != 0
    }

    pub fn is_atom(self) -> bool {
        self.0 & KIND == ATOM
    }

    pub fn is_application(self) -> bool {
        self.0 & KIND == APPLY
    }

    pub fn is_arrow(self) -> bool {
        self.0 & KIND == ARROW
    }

    pub fn is_product(self) -> bool {
        matches!(self.0 & KIND, PRODUCT | ARROW)
    }

    fn place(self) -> usize {
        (self.0 >> PLACE_SHIFT) as usize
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
        let place = (self.nodes.len() as u32) << PLACE_SHIFT;
        let (kind, parts) = match node {
            Node::Local(index) => return Code::local(index),
            Node::Constant(value) => return Code::constant(value),
            Node::Apply { function, argument } => (APPLY, [function.0, argument.0]),
            Node::Lambda(binding) => (LAMBDA, [binding.domain.0, binding.body.0]),
            Node::Product(binding) => (PRODUCT, [binding.domain.0, binding.body.0]),
            Node::Arrow(binding) => (ARROW, [binding.domain.0, binding.body.0]),
            Node::Let { value, body } => (LET, [value.0, body.0]),
            Node::Outer { skip, code } => (OUTER, [skip, code.0]),
            Node::Codomain { product, argument } => (CODOMAIN, [product.0, argument.0]),
        };
        self.nodes.push(parts);
        let closed = if matches!(kind, APPLY | ARROW) { parts[0] & parts[1] & CLOSED } else { 0 };
        Code(place | kind | closed)
    }

    /// Precondition: the node is a λ or a product.
    #[inline(always)]
    pub fn push_binder(&mut self, node: Node, name: NameId) -> Code {
        let code = self.push(node);
        self.nodes.push([name.0, 0]);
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
    pub fn node(&self, code: Code) -> Node {
        let parts = || self.parts(code);
        match code.0 & KIND {
            ATOM if code.is_closed() => Node::Constant(Value(code.place() as u32)),
            ATOM => Node::Local(code.place() as u32),
            APPLY => Node::Apply { function: parts()[0], argument: parts()[1] },
            LAMBDA => Node::Lambda(self.binding(code)),
            PRODUCT => Node::Product(self.binding(code)),
            ARROW => Node::Arrow(self.binding(code)),
            LET => Node::Let { value: parts()[0], body: parts()[1] },
            OUTER => Node::Outer { skip: parts()[0].0, code: parts()[1] },
            _ => Node::Codomain { product: parts()[0], argument: parts()[1] },
        }
    }

    /// Precondition: the code is no atom.
    #[inline(always)]
    pub fn parts(&self, code: Code) -> [Code; 2] {
        let [first, second] = self.nodes[code.place()];
        [Code(first), Code(second)]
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
    #[inline(always)]
    pub fn binding(&self, code: Code) -> Binding {
        let [domain, body] = self.parts(code);
        Binding { domain, body }
    }

    /// Precondition: the code is a λ or a product.
    pub fn bound_name(&self, code: Code) -> Name {
        self.name(NameId(self.nodes[code.place() + 1][0]))
    }

    pub fn mark(&self) -> CodeMark {
        CodeMark { nodes: self.nodes.len(), names: self.names.len() }
    }

    pub fn restore(&mut self, mark: CodeMark) {
        self.nodes.truncate(mark.nodes);
        self.names.truncate(mark.names);
    }
}
