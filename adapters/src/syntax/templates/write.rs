//! Fills templates with the cases of one file.

use super::Templates;
use super::read::{LEVEL_BELOW, Piece, Template};
use lemmafuzz_syntax::Name;
use lemmafuzz_syntax::pts::{Binder, Case, Let, Sort, System, Term};

/// What fills a hole.
#[derive(Clone, Copy)]
enum Filling<'a> {
    Text(&'a str),
    Term(&'a Term),
    /// A term under a binder of this name.
    Body(&'a Name, &'a Term),
}

/// Each method gives nothing if the templates cannot state what it is given.
pub struct Writer<'a> {
    templates: &'a Templates,
    system: &'a System,
    scope: Vec<Name>,
    /// How many variables of the scope are assumptions.
    assumed: usize,
    pub text: String,
}

impl<'a> Writer<'a> {
    pub fn new(templates: &'a Templates, system: &'a System) -> Self {
        Self { templates, system, scope: Vec::new(), assumed: 0, text: String::new() }
    }

    /// Writes a template that has no holes, if there is one, as a line.
    pub fn optional_line(&mut self, key: &str) {
        self.text.extend(self.templates.get(key).map(|template| template.text() + "\n"));
    }

    /// Writes the assumptions, and then the claim under this name.
    pub fn case(&mut self, case: &Case, name: &Name) -> Option<()> {
        self.scope.clear();
        self.assumed = 0;
        for entry in &case.context {
            let name = Filling::Text(entry.name.as_str());
            self.fill("assume", &[("name", name), ("type", Filling::Term(&entry.ty))])?;
            self.text.push('\n');
            self.scope.push(entry.name.clone());
            self.assumed += 1;
        }
        let [name, term] =
            [("name", Filling::Text(name.as_str())), ("term", Filling::Term(&case.term))];
        match &case.ty {
            Some(ty) => self.fill("check", &[name, term, ("type", Filling::Term(ty))])?,
            None => self.fill("infer", &[name, term])?,
        }
        self.text.push('\n');
        Some(())
    }

    fn fill(&mut self, key: &str, fillings: &[(&str, Filling<'_>)]) -> Option<()> {
        for piece in &self.templates.get(key)?.pieces {
            match piece {
                Piece::Text(text) => self.text += text,
                Piece::Hole(hole) => match fillings.iter().find(|(name, _)| name == hole)?.1 {
                    Filling::Text(text) => self.text += text,
                    Filling::Term(term) => self.grouped(term)?,
                    Filling::Body(name, body) => {
                        self.scope.push(name.clone());
                        self.grouped(body)?;
                        self.scope.pop();
                    }
                },
            }
        }
        Some(())
    }

    /// A template says nothing of precedence, so whatever is more than one word is put in a group.
    fn grouped(&mut self, term: &Term) -> Option<()> {
        let start = self.text.len();
        term.descend(|| self.term(term))?;
        let is_leaf = matches!(term, Term::Sort(_) | Term::Var(_));
        if !is_leaf || self.text[start..].contains(' ') {
            let inside = self.text.split_off(start);
            self.text += &match self.templates.get("group") {
                Some(group) => group.filled(|_| inside.clone()),
                None => format!("({inside})"),
            };
        }
        Some(())
    }

    fn term(&mut self, term: &Term) -> Option<()> {
        match term {
            Term::Sort(sort) => self.text += &sort_text(self.templates, self.system, *sort)?,
            Term::Var(index) => self.variable(*index as usize)?,
            Term::App(node) => {
                let function = ("function", Filling::Term(&node.function));
                self.fill("application", &[function, ("argument", Filling::Term(&node.argument))])?;
            }
            Term::Lam(node) => self.binder("lambda", node)?,
            Term::Pi(node) if self.is_arrow(node) => self.binder("arrow", node)?,
            Term::Pi(node) => self.binder("pi", node)?,
            Term::Let(node) => self.definition(node)?,
        }
        Some(())
    }

    fn is_arrow(&self, node: &Binder) -> bool {
        node.name.is_anonymous() && self.templates.get("arrow").is_some()
    }

    fn variable(&mut self, index: usize) -> Option<()> {
        let Some(position) = self.scope.len().checked_sub(index + 1) else {
            return self.unbound(index);
        };
        let name = self.scope[position].clone();
        let constants = if self.templates.get("constant").is_some() { self.assumed } else { 0 };
        match position.checked_sub(constants) {
            Some(level) => self.occurrence(name.as_str(), index, level),
            None => self.fill("constant", &[("name", Filling::Text(name.as_str()))]),
        }
    }

    fn unbound(&mut self, index: usize) -> Option<()> {
        self.occurrence(super::UNBOUND, index, index)
    }

    fn occurrence(&mut self, name: &str, index: usize, level: usize) -> Option<()> {
        let fill = |template: &Template| {
            template.filled(|hole| match hole {
                "index" => index.to_string(),
                "level" => level.to_string(),
                _ => name.to_owned(),
            })
        };
        self.text += &self.templates.get("variable").map_or_else(|| name.to_owned(), fill);
        Some(())
    }

    fn binder(&mut self, key: &str, node: &Binder) -> Option<()> {
        let (name, domain) = (Filling::Text(node.name.as_str()), Filling::Term(&node.domain));
        let body = Filling::Body(&node.name, &node.body);
        self.fill(key, &[("name", name), ("domain", domain), ("body", body)])
    }

    fn definition(&mut self, node: &Let) -> Option<()> {
        let name = ("name", Filling::Text(node.name.as_str()));
        let body = ("body", Filling::Body(&node.name, &node.body));
        let value = ("value", Filling::Term(&node.value));
        let Some(ty) = &node.annotation else { return self.fill("let", &[name, value, body]) };
        let typed = ("type", Filling::Term(ty));
        if node.name.is_anonymous() {
            return self.fill("annotation", &[("term", value.1), typed]);
        }
        if self.templates.get("typed-let").is_some() {
            return self.fill("typed-let", &[name, typed, value, body]);
        }
        self.templates.get("annotation")?;
        let value = Term::annotation(node.value.clone(), ty.clone());
        self.fill("let", &[name, ("value", Filling::Term(&value)), body])
    }
}

/// How the checker writes a sort, if it can.
pub fn sort_text(templates: &Templates, system: &System, sort: Sort) -> Option<String> {
    let name = system.sort_name(sort);
    let template = templates.get(&format!("sort {name}")).or_else(|| templates.get("sort"))?;
    let below = sort.index().checked_sub(1);
    (below.is_some() || !template.has(LEVEL_BELOW)).then(|| {
        template.filled(|hole| match hole {
            "level" => sort.index().to_string(),
            LEVEL_BELOW => below.unwrap_or_default().to_string(),
            _ => name.to_owned(),
        })
    })
}
