//! A checker's own notation for pure type systems, from a file of templates.

mod read;
mod write;

use super::naming::Namer;
use super::not_pts;
use lemmafuzz_base::{Greeting, OutOfFuel, Question};
use lemmafuzz_campaign::{Error, Expectation, Reason, Syntax};
use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::derive;
use lemmafuzz_syntax::pts::{self, Case, Failure, System, Term};
use read::{Table, Template};
use std::io::Read;
use std::sync::Arc;
use write::{Writer, sort_text};

/// The largest file of templates, in bytes.
const MAX_FILE: u64 = 64 << 10;

/// What a variable with no binder is called. No binder gets this name.
const UNBOUND: &str = "unbound";

pub struct Templates {
    path: String,
    table: Table,
    extension: String,
    /// The words that are no names: those that the file lists, and those of the templates themselves.
    reserved: Vec<String>,
    name_characters: String,
    shares_files: bool,
}

impl Templates {
    pub fn load(path: &str) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let read =
            std::fs::File::open(path).and_then(|it| it.take(MAX_FILE + 1).read_to_end(&mut bytes));
        if read.map_err(Error::io("read", path))? as u64 > MAX_FILE {
            let limit = MAX_FILE >> 10;
            return Err(Error::Usage(format!(
                "{path} is past the limit of {limit} KiB for templates"
            )));
        }
        let source =
            String::from_utf8(bytes).map_err(|_| Error::Usage(format!("{path} is not UTF-8")))?;
        Self::parse(path, source.trim_start_matches('\u{feff}'))
            .map_err(|(line, cause)| Error::Usage(format!("{path}:{line}: {cause}")))
    }

    fn parse(path: &str, source: &str) -> Result<Self, (usize, String)> {
        let table = read::read(source)?;
        let text = |key: &str| table.get(key).map(Template::text);
        let has = |key: &str| table.contains_key(key);
        let end = source.lines().count().max(1);
        let refuse = |key: &str, cause: &str| {
            Err((table.get(key).map_or(end, |template| template.line), cause.to_owned()))
        };
        if let Some(key) = ["lambda", "pi", "application"].into_iter().find(|key| !has(key)) {
            return refuse(key, &format!("the file ends with no template for `{key}`"));
        }
        if !has("check") && !has("infer") {
            return refuse("check", "the file ends with no template for `check` or `infer`");
        }
        let by_name = table.get("variable").is_none_or(|it| !it.has("index") && !it.has("level"));
        let binders = ["variable", "lambda", "pi", "let", "typed-let", "assume"];
        let is_nameless = |key: &&str| table.get(*key).is_some_and(|it| !it.has("name"));
        if let Some(key) = binders.into_iter().find(is_nameless).filter(|_| by_name) {
            let cause = format!(
                "`{key}` needs the hole {{name}}, unless `variable` has {{index}} or {{level}}"
            );
            return refuse(key, &cause);
        }
        let extension =
            text("extension").map_or("txt".into(), |it| it.trim_start_matches('.').to_owned());
        if !(1..=16).contains(&extension.len())
            || !extension.chars().all(|it| it.is_ascii_alphanumeric())
        {
            return refuse("extension", "an extension is 1 to 16 letters and digits");
        }
        let shares_files = match text("share").as_deref() {
            Some("yes") => true,
            Some("no") => false,
            Some(_) => return refuse("share", "`share` is `yes` or `no`"),
            // Claims that have names are declarations, and a file can have many of those.
            None => {
                ["check", "infer"].iter().filter_map(|key| table.get(*key)).all(|it| it.has("name"))
            }
        };
        let mut reserved = vec![UNBOUND.to_owned()];
        for (_, template) in table.iter().filter(|(key, _)| *key != "extension") {
            let text = template.filled(|_| " ".to_owned());
            let words = text.split(|it: char| !it.is_alphanumeric() && !"_'".contains(it));
            reserved.extend(words.map(str::to_owned));
        }
        let name_characters = text("name-characters").unwrap_or_default();
        Ok(Self {
            path: path.to_owned(),
            table,
            extension,
            reserved,
            name_characters,
            shares_files,
        })
    }

    fn get(&self, key: &str) -> Option<&Template> {
        self.table.get(key)
    }

    fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// The name with only letters, digits and the characters that the file allows, and a letter first.
    fn spell(&self, name: &str) -> String {
        let is_allowed = |it: char| it.is_ascii_alphanumeric() || self.name_characters.contains(it);
        let word = String::from_iter(name.chars().filter(|&it| is_allowed(it)));
        if word.starts_with(char::is_alphabetic) { word } else { format!("x{word}") }
    }

    /// The judgment that the file for a case states. It is another if the checker cannot take assumptions or a type.
    fn stated(&self, system: &System, case: &Case) -> Case {
        let mut case = case.clone();
        let is_top = matches!(case.ty, Some(Term::Sort(sort)) if system.types_of(sort).is_empty());
        let closes = !self.has("assume") && !case.context.is_empty();
        let is_unwritten =
            matches!(case.ty, Some(Term::Sort(sort)) if sort_text(self, system, sort).is_none());
        // A top sort has no type, so it can be neither a domain nor the body of a product.
        if self.has("infer") && (is_unwritten || (is_top && (closes || !self.has("check")))) {
            case.ty = None;
        }
        if let Some(ty) = case.ty.take_if(|_| !self.has("check")) {
            case.term = match self.has("annotation") {
                true => annotated(&case.term, &ty),
                false => Term::app(Term::lam("_", ty, Term::Var(0)), case.term),
            };
        }
        while let Some(entry) = case.context.pop_if(|_| closes) {
            case.term = match is_top && case.ty.is_none() {
                true => Term::pi(entry.name.clone(), entry.ty.clone(), case.term),
                false => Term::lam(entry.name.clone(), entry.ty.clone(), case.term),
            };
            case.ty = case.ty.map(|ty| Term::pi(entry.name, entry.ty, ty));
        }
        case
    }

    fn file<'q>(&self, questions: impl IntoIterator<Item = &'q dyn Question>) -> Option<String> {
        let questions = questions.into_iter().map(|question| question.downcast::<pts::Question>());
        let questions = questions.collect::<Option<Vec<_>>>()?;
        let system = &questions.first()?.system;
        let sorts = Vec::from_iter(system.sorts().filter_map(|sort| sort_text(self, system, sort)));
        let is_reserved = |name: &str| self.reserved.iter().chain(&sorts).any(|it| it == name);
        let spell = |name: &str| self.spell(name);
        let mut namer = Namer::new(&spell, &is_reserved).keeping_anonymous_in(|term| match term {
            Term::Pi(node) => self.has("arrow") && !node.body.mentions(0),
            Term::Let(node) => {
                self.has("annotation") && node.annotation.is_some() && node.body == Term::Var(0)
            }
            _ => false,
        });
        let mut writer = Writer::new(self, system);
        writer.optional_line("header");
        for question in questions {
            let case = namer.case(&self.stated(system, &question.case));
            writer.case(&case, &namer.declare("claim"))?;
        }
        writer.optional_line("footer");
        Some(writer.text)
    }
}

/// `(term : ty)`
fn annotated(term: &Term, ty: &Term) -> Term {
    Term::let_in("_", Some(ty.clone()), term.clone(), Term::Var(0))
}

impl Syntax for Templates {
    fn name(&self) -> &str {
        &self.path
    }

    fn extension(&self) -> &str {
        &self.extension
    }

    fn home(&self) -> (&'static str, &'static [&'static str]) {
        ("pts", &[])
    }

    fn features(&self, greeting: &Greeting) -> Result<Vec<String>, Error> {
        let system: &System = greeting.system().ok_or_else(not_pts)?;
        let refuse = |cause: String| Err(Error::Usage(format!("{}{cause}", self.path)));
        let sorts = Vec::from_iter(system.sorts().map(|sort| system.sort_name(sort))).join(", ");
        let mut strangers = self.table.iter().filter_map(|(key, template)| {
            Some((template.line, key.strip_prefix("sort ").filter(|it| system.sort(it).is_none())?))
        });
        // Only a top sort can go unwritten.
        let is_missing = |&sort: &_| {
            sort_text(self, system, sort).is_none() && !system.types_of(sort).is_empty()
        };
        if let Some(sort) = system.sorts().find(is_missing) {
            let (label, name) = (system.label(), system.sort_name(sort));
            return refuse(match strangers.by_ref().min() {
                Some((line, stranger)) => format!(
                    ":{line}: the system `{label}` has no sort `{stranger}`, but {sorts}; choose another with --system"
                ),
                None => format!(
                    ": the system `{label}` has the sort `{name}`, and there is no line `sort {name} = …`"
                ),
            });
        }
        let listed = self.get("features").map(Template::text).unwrap_or_default();
        let listed = listed.split([',', ' ', '\n']).filter(|feature| !feature.is_empty());
        let lets = (self.has("let") || self.has("typed-let")).then_some(pts::Question::LET);
        Ok(listed.chain(lets).map(str::to_owned).collect())
    }

    fn write(&self, question: &dyn Question) -> Option<String> {
        self.file([question])
    }

    fn write_together(&self, questions: &[Arc<dyn Question>]) -> Option<String> {
        self.shares_files.then(|| self.file(questions.iter().map(|question| &**question)))?
    }

    /// Closing a case can need a product that the system lacks, so the rules are asked about what the file states.
    fn expect(
        &self,
        question: &dyn Question,
        by_rules: Expectation,
    ) -> Result<Expectation, OutOfFuel> {
        let Some(pts::Question { system, case, .. }) = question.downcast() else {
            return Ok(by_rules);
        };
        let stated = self.stated(system, case);
        if stated == *case || by_rules.holds().is_none() {
            return Ok(by_rules);
        }
        Ok(match (derive(system, &stated, fuel_for(stated.size())), by_rules) {
            (Ok(_), _) => Expectation::Accept,
            (Err(Failure::OutOfFuel(out_of_fuel)), _) => return Err(out_of_fuel),
            (Err(Failure::Rejected(error)), Expectation::Accept) => {
                let system = system.clone();
                Expectation::Reject(Reason::new(move || {
                    let term = stated.printer(&system).term(&stated.term);
                    format!("the file states it as `{term}`, and {}", error.message(&system))
                }))
            }
            (Err(_), by_rules) => by_rules,
        })
    }

    fn comment(&self, text: &str) -> Option<String> {
        Some(self.get("comment")?.filled(|_| text.to_owned()))
    }
}
