//! Chooses a shape for each overloaded node whose types have several.

use super::atoms::Atoms;
use super::infer::{Inference, Site};
use super::schemes::{Code, Row, Table};
use super::shapes::Node;
use lemmafuzz_syntax::algebraic::{Failure, Problem};
use lemmafuzz_syntax::deep;
use lemmafuzz_syntax::subtyping::Set;
use std::cmp::Reverse;
use std::rc::Rc;

/// Whether each datatype of the row can be on the right side of the one at its place in the node's type.
fn may_fit(code: &[Code], row: &Row, node: usize, atoms: &Atoms, above: &[Set]) -> bool {
    let (mut places, mut datatypes) = (vec![Some((node, true))], row.datatypes.iter());
    code.iter().all(|code| {
        let place = places.pop().flatten();
        let part = |index: usize, keeps: bool| {
            place.and_then(|(node, positive)| {
                Some((*atoms.nodes[node].parts().get(index)?, positive == keeps))
            })
        };
        match *code {
            Code::Variable(_) => {}
            Code::Arrow => places.extend([part(1, true), part(0, false)]),
            Code::Data(arity) => {
                places.extend((0..arity).rev().map(|index| part(index, true)));
                let place = place.filter(|it| matches!(atoms.nodes[it.0], Node::Data(..)));
                return datatypes.next().zip(place).is_none_or(|(&own, (node, positive))| {
                    let mut others = atoms.network.values[node].into_iter();
                    others.any(|it| if positive { above[own].has(it) } else { above[it].has(own) })
                });
            }
        }
        true
    })
}

impl Inference<'_> {
    fn take(&mut self, site: usize, table: Rc<Table>) -> Result<(), Failure> {
        let Site { position, depth, node, .. } = self.sites[site];
        self.fuel.spend(4 * table.code.len() as u64)?;
        let instance = self.shapes.instantiate(&table.code, depth);
        let root = self.sites[site].chosen.insert((table, instance)).1.root;
        self.require(root, node, position)
    }

    /// The tables of a site whose shape fits, and that have a row which the datatypes known so far allow.
    fn fitting(&mut self, site: usize, known: Option<&Atoms>) -> Result<Vec<Rc<Table>>, Failure> {
        let (node, above, mut found) =
            (self.sites[site].node, self.scope.signature.above(), Vec::new());
        for table in self.sites[site].tables.clone().iter() {
            self.fuel.spend(2 * table.code.len() as u64)?;
            let (mark, root) = (self.shapes.mark(), self.shapes.instantiate(&table.code, 0).root);
            if self.shapes.unify(root, node, &mut self.fuel)?
                && known.is_none_or(|atoms| {
                    table.rows.iter().any(|it| may_fit(&table.code, it, node, atoms, above))
                })
            {
                found.push(table.clone());
            }
            self.shapes.undo(mark);
        }
        Ok(found)
    }

    /// Settles each site that only one table fits, until there is none, and returns the others.
    fn narrow(
        &mut self,
        mut open: Vec<usize>,
        known: Option<&Atoms>,
    ) -> Result<Vec<usize>, Failure> {
        loop {
            let (before, mut left) = (open.len(), Vec::new());
            // Each round runs the other way, so that a shape spreads along a chain in two.
            for site in open.into_iter().rev() {
                match &self.fitting(site, known)?[..] {
                    [] => {
                        self.sites[site].failures += 1;
                        return Err(Problem::Overloading.at(self.sites[site].position));
                    }
                    [only] => self.take(site, only.clone())?,
                    _ => left.push(site),
                }
            }
            open = left;
            if open.len() == before {
                return Ok(open);
            }
        }
    }

    /// Gives each open site a table such that `finish` accepts. The first that fits usually does, and that is linear.
    pub fn settle<T>(
        &mut self,
        open: Vec<usize>,
        finish: &dyn Fn(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        if open.is_empty() {
            return finish(self);
        }
        let mut open = self.narrow(open, None)?;
        open.sort_unstable();
        let point = (self.shapes.mark(), self.below.len());
        let guess = open.iter().try_for_each(|&site| match self.fitting(site, None)?.first() {
            Some(table) => self.take(site, table.clone()),
            None => Err(Problem::Overloading.at(self.sites[site].position)),
        });
        match guess.and_then(|()| finish(self)) {
            Err(Failure::Rejected(_)) if !open.is_empty() => self.reopen(point, &open),
            verdict => return verdict,
        }
        self.search(open, finish)
    }

    fn reopen(&mut self, (mark, inequalities): ((usize, usize), usize), sites: &[usize]) {
        self.shapes.undo(mark);
        self.below.truncate(inequalities);
        sites.iter().for_each(|&site| self.sites[site].chosen = None);
    }

    /// Propagates as far as that goes, and then tries each table of the site that has failed most often.
    fn search<T>(
        &mut self,
        open: Vec<usize>,
        finish: &dyn Fn(&mut Self) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let (mut open, mut before, mut tables) = (self.narrow(open, None)?, usize::MAX, Vec::new());
        let mut site = 0;
        while !open.is_empty() && std::mem::replace(&mut before, open.len()) > open.len() {
            let mut known = Atoms::new(self)?;
            if let Some(failed) = known.network.propagate(&mut self.fuel)? {
                return Err(known.rejection(&self.scope.signature, &known.network, failed));
            }
            open = self.narrow(open, Some(&known))?;
            if let Some(&next) =
                open.iter().max_by_key(|&&it| (self.sites[it].failures, Reverse(it)))
            {
                (site, tables) = (next, self.fitting(next, Some(&known))?);
            }
        }
        if open.is_empty() {
            return finish(self);
        }
        open.retain(|&other| other != site);
        let point = (self.shapes.mark(), self.below.len());
        for table in tables {
            self.take(site, table)?;
            match deep(|| self.search(open.clone(), finish)) {
                Err(Failure::Rejected(_)) => self.reopen(point, &open),
                verdict => return verdict,
            }
        }
        self.sites[site].failures += 1;
        Err(Problem::Overloading.at(self.sites[site].position))
    }
}
