//! The rules run forwards: a term with whatever type comes out, which may mention what the term binds.

use super::builder::{Builder, Size, Typed, product};
use super::swarm::Mistake;
use lemmafuzz_reference::lang::{shift, unfolding};
use lemmafuzz_syntax::lang::{Declaration, Term};

impl Builder<'_, '_> {
    pub fn synthesise(&mut self, size: Size) -> Option<Typed> {
        let from = |least: Size, weight: usize| crate::when(size >= least, weight);
        let swarm = self.swarm;
        self.first_of(&mut [
            (from(1, 2), &|it| Some((it.term(&Term::Int, size)?, Term::Int))),
            (6, &|it| {
                let sort = it.pick_sort(|_| true)?;
                it.inhabited(sort, size)
            }),
            (if size > 10 { 2 } else { 10 }, &|it| {
                let heads =
                    Vec::from_iter((0..it.heads.len()).map(|head| (it.recency(head), head)));
                let head = it.choices.choose(&heads)?;
                it.apply(it.head(head), size - 1)
            }),
            (from(3, 4), &|it| it.lambda(size)),
            (from(6, swarm.redex), &|it| {
                let function = it.lambda(size / 2)?;
                it.apply(function, size - size / 2)
            }),
            (from(5, swarm.declarations()), &|it| it.declared(size)),
            (from(4, swarm.case), &|it| it.case(None, size)),
        ])
    }

    /// A term that is likely to use the definition, or to take apart the data type, that has just been declared.
    pub fn use_latest(&mut self, latest: Option<&Declaration>, size: Size) -> Option<Typed> {
        let mistake = self.mistake;
        let aimed = match latest.filter(|_| self.choices.chance(1, 2)) {
            Some(Declaration::Define(_, Term::Sort(_), _)) => self.lambda(size),
            Some(Declaration::Define(_, ty, _)) => self.apply((Term::Var(0), shift(ty, 1)), size),
            Some(Declaration::Data(_)) if self.swarm.case > 1 => self.case(None, size),
            Some(Declaration::Data(_)) => self.lambda(size),
            _ => None,
        };
        aimed.or_else(|| {
            self.mistake = mistake;
            self.synthesise(size)
        })
    }

    /// Gives the term arguments for as long as its type and the size allow.
    fn apply(&mut self, (mut term, mut ty): Typed, mut size: Size) -> Option<Typed> {
        while let Term::Pi(node) = self.expose(&ty)? {
            let share = match &node.body {
                _ if size < 0 || self.choices.chance(1, 8) => break,
                body if body.mentions(0..1) => self.type_size(size),
                Term::Pi(_) => size / 2,
                _ => size - 1,
            };
            let Some(argument) = self.term(&node.domain, share) else { break };
            size -= 1 + argument.size() as Size;
            ty = self.instantiate(&node.body, &argument)?;
            term = Term::app(term, argument);
        }
        Some((term, ty))
    }

    fn lambda(&mut self, size: Size) -> Option<Typed> {
        let sort = self.pick_sort(|_| true)?;
        let type_size = self.type_size(size);
        let domain = self.term(&Term::Sort(sort), type_size)?;
        let rest = size - 1 - domain.size() as Size;
        let domain = self.disguise(&domain);
        let (name, (body, range)) = self.under(&domain, |builder| builder.synthesise(rest))?;
        let ty = product(name.clone(), domain.clone(), range);
        if self.sort(&ty).is_some() {
            return Some((Term::lam(name, self.annotation(domain, &body), body), ty));
        }
        self.makes(Mistake::Rule, 1).then(|| (Term::lam(name, domain, body), Term::Int))
    }

    fn declared(&mut self, size: Size) -> Option<Typed> {
        let (declaration, rest) = self.local_declaration(None, size)?;
        self.scoped(|builder| {
            builder.declare(&declaration);
            let (body, ty) = builder.use_latest(Some(&declaration), rest)?;
            let term = declaration.around(body);
            let ty = match &term {
                Term::Let(node) => builder.instantiate(&ty, &unfolding(node))?,
                _ => {
                    builder.confined(&ty, declaration.names().len() as u32, Mistake::DataEscape)?
                }
            };
            Some((term, ty))
        })
    }
}
