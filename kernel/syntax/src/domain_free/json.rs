//! Cases as JSON. Terms are those of `pts`, with no domain in a `lam`.

use super::{Case, Form, Term};
use crate::{Name, deep};
use serde_json::Value;

impl Case {
    /// The members of the JSON object for a case, without the braces.
    pub fn json_fields(&self) -> String {
        let (mut names, mut context) = (Vec::new(), Vec::new());
        for entry in &self.context {
            let parts = Vec::from_iter(entry.parts().map(|part| json(part, &mut names)));
            context.push(format!("[{},{}]", quoted(&entry.name), parts.join(",")));
            names.push(&entry.name);
        }
        let (context, term) = (context.join(","), json(&self.term, &mut names));
        let ty = self.ty.as_ref().map_or("null".to_owned(), |ty| json(ty, &mut names));
        format!(r#""context":[{context}],"term":{term},"type":{ty}"#)
    }
}

fn quoted(name: &Name) -> Value {
    name.as_str().into()
}

fn json<'a>(term: &'a Term, names: &mut Vec<&'a Name>) -> String {
    let mut text = String::new();
    write(term, names, &mut text);
    text
}

fn write<'a>(term: &'a Term, names: &mut Vec<&'a Name>, text: &mut String) {
    let (head, bound) = match term.form() {
        Form::Type => (r#""sort","Type""#.to_owned(), None),
        Form::Var(index) => {
            let name = names.iter().nth_back(*index as usize).map(|name| quoted(name));
            (format!(r#""var",{},{index}"#, name.unwrap_or_default()), None)
        }
        Form::App(..) => (r#""app""#.to_owned(), None),
        Form::Lam(name, _) => (format!(r#""lam",{}"#, quoted(name)), Some(name)),
        Form::Pi(name, ..) => (format!(r#""pi",{}"#, quoted(name)), Some(name)),
    };
    text.extend(["[", &head]);
    for (child, binders) in term.children() {
        let depth = names.len();
        text.push(',');
        names.extend(bound.filter(|_| binders > 0));
        deep(|| write(child, names, text));
        names.truncate(depth);
    }
    text.push(']');
}
