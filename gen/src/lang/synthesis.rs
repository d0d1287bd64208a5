//! The rules run forwards: a term with whatever type comes out, which may mention what the term binds.

use super::builder::{Builder, Size, Typed, product};
use super::swarm::Liberty;
use lemmafuzz_reference::lang::{shift, unfolding};
use lemmafuzz_syntax::lang::{Declaration, Term};

#[derive(Clone, Copy)]
enum Move {
    /// A type first, and then a term of it.
    Goal,
    Head,
    Lambda,
    Redex,
    Declare,
    Case,
}

impl Builder<'_, '_> {
    pub fn synthesise(&mut self, size: Size) -> Option<Typed> {
        let from = |least: Size, weight: usize| crate::when(size >= least, weight);
        let declare = self.swarm.definition + self.swarm.recursion + self.swarm.data;
        let mut moves = [
            (8, Move::Goal),
            (if size > 10 { 2 } else { 10 }, Move::Head),
            (from(3, 4), Move::Lambda),
            (from(6, self.swarm.redex), Move::Redex),
            (from(5, declare), Move::Declare),
            (from(4, self.swarm.case), Move::Case),
        ];
        self.attempt(&mut moves, |builder, chosen| match chosen {
            Move::Goal if size > 0 && builder.choices.chance(1, 4) => {
                Some((builder.term(&Term::Int, size)?, Term::Int))
            }
            Move::Goal => {
                let sort = builder.pick_sort(|_| true)?;
                builder.inhabited(sort, size)
            }
            Move::Head => {
                let weights: Vec<_> =
                    (0..builder.heads.len()).map(|it| builder.recency(it)).collect();
                let number = builder.choices.weighted(weights.into_iter())?;
                builder.apply(builder.head(number), size - 1)
            }
            Move::Lambda => builder.lambda(size),
            Move::Redex => {
                let function = builder.lambda(size / 2)?;
                builder.apply(function, size - size / 2)
            }
            Move::Declare => builder.declared(size),
            Move::Case => builder.case(None, size),
        })
    }

    /// A term that is likely to use the definition, or to take apart the data type, that has just been declared.
    pub fn use_latest(&mut self, latest: Option<&Declaration>, size: Size) -> Option<Typed> {
        let liberty = self.liberty;
        let aimed = match latest.filter(|_| self.choices.chance(1, 2)) {
            Some(Declaration::Define(_, Term::Sort(_), _)) => self.lambda(size),
            Some(Declaration::Define(_, ty, _)) => self.apply((Term::Var(0), shift(ty, 1)), size),
            Some(Declaration::Data(_)) if self.swarm.case > 1 => self.case(None, size),
            _ => None,
        };
        aimed.or_else(|| {
            self.liberty = liberty;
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
        self.takes(Liberty::Rule, 1).then(|| (Term::lam(name, domain, body), Term::Int))
    }

    fn declared(&mut self, size: Size) -> Option<Typed> {
        let mut rest = size - 1;
        let size = self.split(&mut rest);
        let declaration = self.declaration(None, size)?;
        self.scoped(|builder| {
            builder.declare(&declaration);
            let (body, ty) = builder.use_latest(Some(&declaration), rest)?;
            let term = declaration.around(body);
            let ty = match &term {
                Term::Let(node) => builder.instantiate(&ty, &unfolding(node))?,
                _ => {
                    builder.confined(&ty, declaration.names().len() as u32, Liberty::DataEscape)?
                }
            };
            Some((term, ty))
        })
    }
}
