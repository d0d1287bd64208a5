//! The guard condition.

use super::{Kernel, Mistake};
use lemmafuzz_syntax::algebraic::{Binding, Kind, Term};
use lemmafuzz_syntax::deep;

/// What a variable is to the `letrec` whose calls are checked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Function,
    Same,
    Smaller,
    Unrelated,
}

fn head(term: &Term, sizes: &[Size]) -> Size {
    let Kind::Var(index) = term.spine().0.kind() else { return Size::Unrelated };
    sizes.iter().rev().nth(*index as usize).copied().unwrap_or(Size::Unrelated)
}

impl Kernel<'_> {
    /// Whether each body of a `letrec` is `λx. a`, with `a` guarded.
    pub(super) fn is_guarded(&self, bindings: &[Binding]) -> bool {
        bindings.iter().enumerate().all(|(own, binding)| {
            let Kind::Lam(_, inside) = binding.body.kind() else { return false };
            let is_watched = |other| other == own || !self.has(Mistake::GuardsOwnCallsOnly);
            let functions = (0..bindings.len())
                .map(|it| if is_watched(it) { Size::Function } else { Size::Unrelated });
            self.guards(inside, &Vec::from_iter(functions.chain([Size::Same])))
        })
    }

    /// Each branch of a `case` past its `λ`s, with the sizes there.
    fn branches<'t>(&self, term: &'t Term, sizes: &[Size]) -> Vec<(&'t Term, Vec<Size>)> {
        let Kind::Case(scrutinee, branches) = term.kind() else { return Vec::new() };
        let is_related = matches!(head(scrutinee, sizes), Size::Same | Size::Smaller);
        let entered = branches.iter().map(|(constructor, branch)| {
            let (mut body, mut inner) = (branch, sizes.to_vec());
            while let Kind::Lam(_, next) = body.kind() {
                let is_recursive = self.analysed(branches).any(|datatype| {
                    let variant = self.variant(datatype, &constructor.name);
                    let field = variant.and_then(|it| it.fields.get(inner.len() - sizes.len()));
                    field.is_some_and(|it| self.is_recursive(datatype, it.uncurried().1.form()))
                });
                inner.push(if is_related && is_recursive {
                    Size::Smaller
                } else {
                    Size::Unrelated
                });
                body = next;
            }
            (body, inner)
        });
        entered.collect()
    }

    fn is_smaller(&self, term: &Term, sizes: &[Size]) -> bool {
        head(term, sizes) == Size::Smaller
            || self.has(Mistake::OneBranchSmaller)
                && self
                    .branches(term, sizes)
                    .iter()
                    .any(|(body, sizes)| deep(|| self.is_smaller(body, sizes)))
    }

    fn guards(&self, term: &Term, sizes: &[Size]) -> bool {
        let (first, arguments) = term.spine();
        let all = |terms: &[&Term]| terms.iter().all(|term| self.guards(term, sizes));
        let under = |(body, binders): (&Term, u32)| {
            self.guards(body, &[sizes, &vec![Size::Unrelated; binders as usize]].concat())
        };
        deep(|| match first.kind() {
            Kind::Var(_) if head(first, sizes) == Size::Function => {
                let scanned =
                    if self.has(Mistake::ArgumentsNotScanned) { 1 } else { arguments.len() };
                arguments.first().is_some_and(|it| self.is_smaller(it, sizes))
                    && all(&arguments[..scanned])
            }
            Kind::Var(_) | Kind::Con(_) | Kind::App(..) => all(&arguments),
            Kind::Lam(..) => first.children().all(under) && all(&arguments),
            Kind::Rec(..) => {
                let escapes = |it: &Term| {
                    self.has(Mistake::EscapesToInnerLetrec) && matches!(it.kind(), Kind::Var(_))
                };
                first.children().all(under)
                    && arguments.iter().all(|it| escapes(it) || self.guards(it, sizes))
            }
            Kind::Case(scrutinee, _) => {
                self.guards(scrutinee, sizes)
                    && self
                        .branches(first, sizes)
                        .iter()
                        .all(|(body, sizes)| self.guards(body, sizes))
                    && all(&arguments)
            }
        })
    }
}
