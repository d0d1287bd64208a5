//! The syntax-directed rules (Barthe 1999, Figure 4), in one pass over the term.

use super::classify::{Classes, Classifier, Rank, Strategy};
use super::code::{Binding, Code, NameId, Node};
use super::evaluate::Machine;
use super::heap::{Cell, Environment, Level, Value};
use super::quote::Quotation;
use super::scope::Entry;
use lemmafuzz_syntax::Fuel;
use lemmafuzz_syntax::pts::{Application, Binder, Failure, Let, Problem, Sort, System, Term};

/// The steps that may go into showing one type in a message.
const MESSAGE_FUEL: Fuel = Fuel::new(100_000);

/// A checked term.
#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub code: Code,
    /// Its type under the variables now in scope.
    pub ty: Value,
    /// Its type as code, which becomes the body of the product if a λ binds one of those variables.
    pub type_code: Code,
    pub classes: Classes,
}

/// A checked term whose type is a sort.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub code: Code,
    sort: Rank,
    /// `sort(Γ|A)`
    pub class: Rank,
}

pub(super) struct Checker {
    pub system: System,
    pub classifier: Classifier,
    pub machine: Machine,
    pub scope: Vec<Entry>,
    /// The number of entries that are the file's own. Code refers to them directly, and to the rest by index.
    pub globals: usize,
    pub environment: Environment,
    /// The length of the environment, which has the local variables but those of arrows.
    pub locals: u32,
}

impl Checker {
    #[inline]
    pub fn infer(&mut self, term: &Term) -> Result<Typed, Failure> {
        match term {
            Term::Var(index) => self.variable(*index),
            Term::Sort(sort) => self.axiom(*sort),
            Term::App(node) => term.descend(|| self.application(node)),
            Term::Lam(node) => term.descend(|| self.abstraction(node)),
            Term::Pi(node) => term.descend(|| self.product_as_term(node)),
            Term::Let(node) => term.descend(|| self.definition(node)),
        }
    }

    /// `Γ ⊢ A :↠wh s`
    #[inline]
    pub fn infer_type(&mut self, term: &Term) -> Result<Type, Failure> {
        match term {
            Term::Pi(node) => {
                let product = term.descend(|| self.product(node))?;
                return Ok(self.formed(product.code, product.sort, product.class));
            }
            // The commonest type is a variable of the context.
            Term::Var(index) => {
                let level = self.scope.len().wrapping_sub(*index as usize + 1);
                if let Some(Entry { typed, .. }) = self.scope[..self.globals].get(level)
                    && let Cell::Sort(sort) = self.machine.heap[typed.ty]
                {
                    return Ok(self.formed(typed.code, Rank::of(sort), typed.classes.sort));
                }
            }
            _ => {}
        }
        self.any_type(term)
    }

    #[inline(never)]
    fn any_type(&mut self, term: &Term) -> Result<Type, Failure> {
        let typed = self.infer(term)?;
        let Cell::Sort(sort) = self.machine.weak_head(typed.ty)? else {
            let found = self.show(typed.ty);
            return Err(self.reject(Problem::NotAType(found)));
        };
        Ok(self.formed(typed.code, Rank::of(sort), typed.classes.sort))
    }

    #[inline]
    fn formed(&self, code: Code, sort: Rank, class: Rank) -> Type {
        let inferred = self.classifier.strategy == Strategy::Inference;
        Type { code, sort, class: if inferred { sort } else { class } }
    }

    fn sort_of(&self, ty: Type) -> Sort {
        self.classifier.sort(ty.sort).expect("a type has a sort")
    }

    #[inline]
    pub fn expect(&mut self, found: Value, expected: Value) -> Result<(), Failure> {
        if self.machine.convertible(found, expected)? {
            return Ok(());
        }
        let problem = Problem::Mismatch { expected: self.show(expected), found: self.show(found) };
        Err(self.reject(problem))
    }

    /// `⊢ s₁ : s₂` if `(s₁, s₂) ∈ 𝒜`
    #[inline]
    fn axiom(&mut self, sort: Sort) -> Result<Typed, Failure> {
        match self.system.types_of(sort) {
            [] => Err(self.reject(Problem::TopSort(sort))),
            [ty, ..] => Ok(of_sort(Code::sort(sort), *ty, self.classifier.of_sort(sort))),
        }
    }

    /// `Γ ⊢ x : A` if `x : A ∈ Γ`
    #[inline]
    fn variable(&mut self, index: u32) -> Result<Typed, Failure> {
        let Some(level) = self.scope.len().checked_sub(index as usize + 1) else {
            return Err(self.reject(Problem::Unbound));
        };
        let Entry { typed, outside, .. } = self.scope[level];
        if level < self.globals {
            return Ok(typed);
        }
        let skip = self.locals - outside;
        let type_code = match typed.type_code {
            code if code.is_closed() => code,
            code => self.push(Node::Outer { skip, code }),
        };
        Ok(Typed { code: Code::local(skip - 1), type_code, ..typed })
    }

    /// `Γ ⊢ F a : B{x := a}` if `Γ ⊢ F :↠wh Πx:A′. B`, `Γ ⊢ a : A` and `A =β A′`
    fn application(&mut self, node: &Application) -> Result<Typed, Failure> {
        self.machine.tick()?;
        let function = self.infer(&node.function).map_err(|failure| failure.within(0))?;
        let Cell::Product { code, environment, domain } = self.machine.weak_head(function.ty)?
        else {
            let found = self.show(function.ty);
            return Err(self.reject(Problem::NotAFunction(found)).within(0));
        };
        let argument = self.infer(&node.argument).map_err(|failure| failure.within(1))?;
        self.expect(argument.ty, domain).map_err(|failure| failure.within(1))?;
        let value = if code.is_arrow() { Value::UNUSED } else { self.delay(argument.code) };
        let ty = self.machine.instantiate(code, environment, value);
        let type_code = match function.type_code {
            arrow if arrow.is_arrow() => self.machine.codes.binding(arrow).body,
            product => self.push(Node::Codomain { product, argument: argument.code }),
        };
        Ok(Typed {
            code: self.push(Node::Apply { function: function.code, argument: argument.code }),
            ty,
            type_code,
            classes: self.classifier.with_element(
                self.classifier.mu(argument.classes.element, function.classes.element),
            ),
        })
    }

    /// `Γ ⊢ Πx:A. B : s₃` if `Γ, x : A ⊢ B :↠wh s₂` and `s₃ = ρ(sort(Γ|A), s₂)`
    fn product(&mut self, node: &Binder) -> Result<Type, Failure> {
        self.machine.tick()?;
        let domain = self.infer_type(&node.domain).map_err(|failure| failure.within(0))?;
        let (name, dependent) =
            (self.machine.codes.push_name(&node.name), node.body.may_mention(0));
        let body = if dependent {
            let outer = self.assume(name, domain);
            let body = self.any_type(&node.body);
            self.leave(outer);
            body
        } else {
            self.scope.push(Entry { name, ..Entry::UNUSED });
            let body = self.infer_type(&node.body);
            self.scope.pop();
            body
        };
        let body = body.map_err(|failure| failure.within(1))?;
        let sort = match self.classifier.strategy {
            Strategy::Injective => self.classifier.rho(domain.class, body.sort),
            // Pollack's shortcut is unsound without injectivity.
            Strategy::Modulo | Strategy::Inference => {
                let sorts = self.system.products(self.sort_of(domain), self.sort_of(body));
                sorts.first().map_or(Rank::UNDEFINED, |&sort| Rank::of(sort))
            }
        };
        if sort == Rank::UNDEFINED {
            return Err(self.reject(Problem::NoRule(self.sort_of(domain), self.sort_of(body))));
        }
        let binding = Binding { domain: domain.code, body: body.code };
        let code = self.product_code(name, binding, dependent);
        Ok(Type { code, sort, class: self.classifier.rho(domain.class, body.class) })
    }

    #[inline(never)]
    fn product_as_term(&mut self, node: &Binder) -> Result<Typed, Failure> {
        let product = self.product(node)?;
        let classes = self.classifier.with_sort(product.class);
        Ok(of_sort(product.code, self.sort_of(product), classes))
    }

    /// `Γ ⊢ λx:A. b : Πx:A. B` if `Γ, x : A ⊢ b : B` and `elmt(Γ|λx:A. b)↓`
    fn abstraction(&mut self, node: &Binder) -> Result<Typed, Failure> {
        self.machine.tick()?;
        let domain = self.infer_type(&node.domain).map_err(|failure| failure.within(0))?;
        let name = self.machine.codes.push_name(&node.name);
        let outer = self.assume(name, domain);
        let body = self.infer(&node.body);
        self.leave(outer);
        let body = body.map_err(|failure| failure.within(1))?;
        let second = match (self.classifier.strategy, body.classes.element) {
            (Strategy::Modulo, _) if self.top_sort(body.ty).is_some() => Rank::UNDEFINED,
            (Strategy::Inference, Rank::UNDEFINED) => {
                self.machine.sort_of(&self.system, body.ty)?.map_or(Rank::UNDEFINED, Rank::of)
            }
            (_, element) => element,
        };
        let element = self.classifier.rho(domain.class, second);
        if element == Rank::UNDEFINED {
            return Err(self.no_product(self.sort_of(domain), body.ty));
        }
        let binding = Binding { domain: domain.code, body: body.code };
        let product = Binding { body: body.type_code, ..binding };
        let type_code = self.product_code(name, product, !body.type_code.is_closed());
        let classes = self.classifier.with_element(element);
        Ok(Typed {
            code: self.machine.codes.push_binder(Node::Lambda(binding), name),
            ty: self.delay(type_code),
            type_code,
            classes,
        })
    }

    /// The body is checked with the variable defined as the value, which is neither copied nor evaluated.
    #[inline(never)]
    fn definition(&mut self, node: &Let) -> Result<Typed, Failure> {
        self.machine.tick()?;
        let annotated = node.annotation.is_some();
        let value = self
            .judge(&node.value, node.annotation.as_ref())
            .map_err(|failure| failure.within_let(annotated))?;
        let entry = self.defined(&node.name, value);
        let outer = self.enter(entry);
        let body = self.infer(&node.body);
        self.leave(outer);
        let body = body.map_err(|failure| failure.within(1 + u8::from(annotated)))?;
        let code = self.push(Node::Let { value: value.code, body: body.code });
        // A top sort has to stay an atom: see `top_sort`.
        let type_code = match body.type_code {
            closed if closed.is_closed() => closed,
            body => self.push(Node::Let { value: value.code, body }),
        };
        Ok(Typed { code, type_code, ..body })
    }

    #[inline]
    fn product_code(&mut self, name: NameId, binding: Binding, dependent: bool) -> Code {
        match dependent {
            true => self.machine.codes.push_binder(Node::Product(binding), name),
            false => self.machine.codes.push_binder(Node::Arrow(binding), name),
        }
    }

    #[inline]
    pub fn delay(&mut self, code: Code) -> Value {
        self.machine.delay(code, self.environment)
    }

    #[inline]
    pub fn push(&mut self, node: Node) -> Code {
        self.machine.codes.push(node)
    }

    /// No term reduces to a top sort, and no rule wraps one in other code. So a type that is one is that sort's own
    /// cell, even when it is made again from its code, and nothing need be forced.
    fn top_sort(&self, ty: Value) -> Option<Sort> {
        match self.machine.heap[ty] {
            Cell::Sort(sort) if self.system.types_of(sort).is_empty() => Some(sort),
            _ => None,
        }
    }

    /// Why there is no product from a domain of this sort to the type.
    fn no_product(&mut self, domain: Sort, ty: Value) -> Failure {
        match (self.top_sort(ty), self.machine.sort_of(&self.system, ty)) {
            (Some(top), _) => self.reject(Problem::BodyInTopSort(top)),
            (None, Ok(Some(body))) => self.reject(Problem::NoRule(domain, body)),
            (None, Ok(None)) => unreachable!("a type that is no top sort has a sort"),
            (None, Err(_)) => Failure::out_of_fuel(),
        }
    }

    /// A type for a message, with the definitions that are in scope left folded.
    #[cold]
    pub fn show(&mut self, ty: Value) -> Option<Term> {
        let (scope, depth) = (&self.scope, self.depth());
        let in_scope = |level: Level, value: Value| {
            scope.get(level.0 as usize).is_some_and(|entry| entry.value == value)
        };
        self.machine.fuel = MESSAGE_FUEL;
        Quotation::new(Some(&in_scope)).quote(&mut self.machine, ty, depth).ok()
    }

    #[cold]
    fn reject(&self, problem: Problem) -> Failure {
        Failure::rejected(self.names().collect(), problem)
    }
}

fn of_sort(code: Code, sort: Sort, classes: Classes) -> Typed {
    Typed { code, ty: Value::sort(sort), type_code: Code::sort(sort), classes }
}
