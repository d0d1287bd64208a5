//! Stages and types (Definition 3.3.1).

use super::term::{SHALLOW, mix, mix_name};
use crate::{Name, deep};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The most hats that a stage in a file, or in an inferred type, may have.
pub const MAX_HATS: u64 = 1_000_000;

/// A stage variable or a type variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    /// Zero for a variable in a file. A kernel that needs a fresh one picks another number.
    pub number: usize,
    /// Its name.
    pub name: Name,
}

impl From<&str> for Variable {
    fn from(name: &str) -> Self {
        Self { number: 0, name: name.into() }
    }
}

/// A variable or ∞, under some hats.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stage {
    /// The variable, or nothing for ∞.
    pub base: Option<Variable>,
    /// How many successors are taken.
    pub hats: u64,
}

impl Stage {
    /// `∞`
    pub const INFINITY: Stage = Stage { base: None, hats: 0 };

    /// The stage under more hats.
    pub fn plus(&self, hats: u64) -> Stage {
        Stage { base: self.base.clone(), hats: self.hats.saturating_add(hats) }
    }

    /// Whether the variable occurs in the stage.
    pub fn has(&self, variable: &Variable) -> bool {
        self.base.as_ref() == Some(variable)
    }
}

impl From<Variable> for Stage {
    fn from(variable: Variable) -> Self {
        Self { base: Some(variable), hats: 0 }
    }
}

/// The outermost node of a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// `α`
    Var(Variable),
    /// `domain → codomain`
    Arrow(Type, Type),
    /// `name^stage parameters`
    Data(Name, Stage, Vec<Type>),
}

/// A type. Cloning is cheap. In λG every stage is ∞.
#[derive(Clone, Debug)]
pub struct Type(Arc<Node>);

#[derive(Debug)]
struct Node {
    form: Form,
    size: u32,
    /// One more than the greatest number of a stage variable, and 0 if there is none.
    newest: u32,
    hash: u64,
}

fn rank(variable: &Variable) -> u32 {
    u32::try_from(variable.number).unwrap_or(u32::MAX).saturating_add(1)
}

/// A simultaneous substitution (Definition 3.3.3).
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    /// What replaces type variables.
    pub types: Vec<(Variable, Type)>,
    /// What replaces stage variables.
    pub stages: Vec<(Variable, Stage)>,
}

impl From<Form> for Type {
    fn from(form: Form) -> Self {
        let add = |(size, newest, hash): (u32, u32, u64), Type(child): &Type| {
            (size.saturating_add(child.size), newest.max(child.newest), mix(hash, child.hash))
        };
        let digest = |variable: &Variable| mix_name(variable.number as u64, &variable.name);
        let (size, newest, hash) = match &form {
            Form::Var(variable) => (1, 0, digest(variable)),
            Form::Arrow(domain, codomain) => add(add((1, 0, 1), domain), codomain),
            Form::Data(name, Stage { base, hats }, parameters) => {
                let hash = mix_name(mix(base.as_ref().map_or(0, digest), *hats), name);
                parameters.iter().fold((1, base.as_ref().map_or(0, rank), hash), add)
            }
        };
        Type(Arc::new(Node { form, size, newest, hash }))
    }
}

impl Type {
    /// `domain → codomain`
    pub fn arrow(domain: Type, codomain: Type) -> Type {
        Form::Arrow(domain, codomain).into()
    }

    /// `domain → … → codomain`
    pub fn arrows(domains: &[Type], codomain: Type) -> Type {
        domains.iter().rfold(codomain, |codomain, domain| Type::arrow(domain.clone(), codomain))
    }

    /// `name^stage parameters`
    pub fn data(name: &Name, stage: Stage, parameters: Vec<Type>) -> Type {
        Form::Data(name.clone(), stage, parameters).into()
    }

    /// The outermost node.
    #[inline]
    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// The number of nodes, up to `u32::MAX`.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    /// The domains, and the codomain that is no function.
    pub fn uncurried(&self) -> (Vec<&Type>, &Type) {
        let (mut domains, mut rest) = (Vec::new(), self);
        while let Form::Arrow(domain, codomain) = rest.form() {
            domains.push(domain);
            rest = codomain;
        }
        (domains, rest)
    }

    /// Whether the test holds of some node, in preorder.
    pub fn any<'a>(&'a self, test: &mut dyn FnMut(&'a Form) -> bool) -> bool {
        test(self.form())
            || deep(|| match self.form() {
                Form::Var(_) => false,
                Form::Arrow(domain, codomain) => domain.any(test) || codomain.any(test),
                Form::Data(_, _, parameters) => parameters.iter().any(|ty| ty.any(test)),
            })
    }

    /// False only if the stage variable does not occur. It takes no time, and is always false for a variable with a
    /// greater number than those that do.
    pub fn may_have_stage(&self, variable: &Variable) -> bool {
        self.0.newest >= rank(variable)
    }

    /// Whether this type may have every stage variable that the other may.
    pub fn is_as_new_as(&self, other: &Type) -> bool {
        self.0.newest >= other.0.newest
    }

    /// Whether the stage variable occurs.
    pub fn has_stage(&self, variable: &Variable) -> bool {
        self.may_have_stage(variable)
            && self.any(&mut |form| matches!(form, Form::Data(_, stage, _) if stage.has(variable)))
    }

    /// Whether the datatype occurs.
    pub fn has_datatype(&self, datatype: &Name) -> bool {
        self.any(&mut |form| matches!(form, Form::Data(name, ..) if name == datatype))
    }

    /// Rebuilds the type from the leaves up. `change` sees each node over its new children, and whether the node is
    /// in a positive position.
    pub fn rebuild(&self, change: &mut dyn FnMut(Form, bool) -> Type) -> Type {
        fn go(ty: &Type, positive: bool, change: &mut dyn FnMut(Form, bool) -> Type) -> Type {
            let form = deep(|| match ty.form() {
                Form::Var(variable) => Form::Var(variable.clone()),
                Form::Arrow(domain, codomain) => {
                    Form::Arrow(go(domain, !positive, change), go(codomain, positive, change))
                }
                Form::Data(name, stage, parameters) => {
                    let parameters = parameters.iter().map(|ty| go(ty, positive, change));
                    Form::Data(name.clone(), stage.clone(), parameters.collect())
                }
            });
            change(form, positive)
        }
        go(self, true, change)
    }

    /// The same shape with other stages. `change` is told whether the position is positive.
    pub fn map_stages(&self, mut change: impl FnMut(Stage, bool) -> Stage) -> Type {
        self.rebuild(&mut |form, positive| match form {
            Form::Data(name, stage, parameters) => {
                Form::Data(name, change(stage, positive), parameters).into()
            }
            other => other.into(),
        })
    }

    /// The same shape with every stage ∞.
    pub fn erased(&self) -> Type {
        self.map_stages(|_, _| Stage::INFINITY)
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Type) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.hash == other.0.hash && deep(|| self.form() == other.form())
    }
}

impl Eq for Type {}

impl Hash for Type {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            let form = std::mem::replace(&mut self.form, Form::Var("".into()));
            deep(|| drop(form));
        }
    }
}
