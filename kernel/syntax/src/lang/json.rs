//! Cases as JSON.

use super::{Case, Declaration, System, Term};
use crate::Name;
use serde_json::{Value, json};

impl Case {
    /// The members of the JSON object for a case, without the braces.
    pub fn json_fields(&self, system: &System) -> String {
        let mut writer = Writer { system, names: Vec::new() };
        let context: Vec<Value> = self.context.iter().map(|it| writer.declaration(it)).collect();
        let (term, ty) = (writer.term(&self.term), self.ty.as_ref().map(|ty| writer.term(ty)));
        let (context, ty) = (Value::from(context), Value::from(ty));
        format!(r#""context":{context},"term":{term},"type":{ty}"#)
    }
}

struct Writer<'a> {
    system: &'a System,
    names: Vec<Name>,
}

impl Writer<'_> {
    /// As the `lam`, `let` or `data` that declares the same, without the body.
    fn declaration(&mut self, declaration: &Declaration) -> Value {
        let mut parts = self.parts(&declaration.around(Term::Int));
        parts.pop();
        match declaration {
            Declaration::Assume(..) => parts[0] = "assume".into(),
            Declaration::Define(..) => parts[0] = "def".into(),
            Declaration::Data(_) => {}
        }
        self.names.extend(declaration.names());
        parts.into()
    }

    fn term(&mut self, term: &Term) -> Value {
        term.descend(|| self.parts(term)).into()
    }

    fn parts(&mut self, term: &Term) -> Vec<Value> {
        let mut children = Vec::new();
        for (number, (child, _)) in term.children().enumerate() {
            let depth = self.names.len();
            self.names.extend(term.names_over(number));
            children.push(self.term(child));
            self.names.truncate(depth);
        }
        let mut children = children.into_iter();
        let mut next = || children.next().unwrap_or_default();
        let text = |name: &Name| Value::from(name.as_str());
        match term {
            Term::Sort(sort) => vec![json!("sort"), self.system.pure().sort_name(*sort).into()],
            Term::Var(index) => {
                let name = self.names.iter().nth_back(*index as usize);
                vec![json!("var"), name.map(text).into(), json!(index)]
            }
            Term::Int => vec![json!("Int")],
            Term::Literal(number) => vec![json!("literal"), json!(number)],
            Term::Operator(operator) => vec![json!("operator"), json!(operator.symbol())],
            Term::Elided => vec![json!("elided")],
            Term::App(_) => vec![json!("app"), next(), next()],
            Term::Lam(node) => vec![json!("lam"), text(&node.name), next(), next()],
            Term::Pi(node) => vec![json!("pi"), text(&node.name), next(), next()],
            Term::Let(node) => vec![json!("let"), text(&node.name), next(), next(), next()],
            Term::Data(node) => {
                let (kind, constructors) = (next(), node.signature.constructors.iter());
                let constructors = constructors.map(|it| vec![text(&it.name), next()]).collect();
                vec![json!("data"), text(&node.signature.name), kind, constructors, next()]
            }
            Term::Case(node) => {
                let (scrutinee, alternatives) = (next(), node.alternatives.iter());
                let alternatives = alternatives
                    .map(|it| vec![next(), it.names.iter().map(text).collect(), next()]);
                vec![json!("case"), scrutinee, alternatives.collect()]
            }
        }
    }
}
