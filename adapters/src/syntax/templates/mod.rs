//! A checker's own notation for pure type systems, from a file of templates.

mod read;
mod write;

use super::naming::Namer;
use super::not_pts;
use lemmafuzz_base::{Greeting, OutOfFuel, Question};
use lemmafuzz_campaign::{Error, Expectation, Syntax};
use lemmafuzz_gen::pts::fuel_for;
use lemmafuzz_reference::pts::derive;
use lemmafuzz_syntax::feature::{CONTEXT, LET};
use lemmafuzz_syntax::pts::feature::UNANNOTATED_LET;
use lemmafuzz_syntax::pts::{self, Case, Failure, System, Term};
use read::{Table, Template};
use std::io::Read;
use std::sync::Arc;
use write::{Writer, sort_text};

/// The largest file of templates, in bytes.
const MAX_FILE: u64 = 64 << 10;

/// What a variable with no binder is called. No binder gets this name.
const UNBOUND: &str = "unbound";

/// The feature of a checker whose λ has no domain.
const BIDIRECTIONAL: &str = "bidirectional";

pub struct Templates {
    path: String,
    table: Table,
    extension: String,
    /// The words that are no names: those that the file lists, and those of the templates themselves.
    reserved: Vec<String>,
    name_characters: String,
    shares_files: bool,
    /// What the checker declares, in the file or elsewhere.
    features: Vec<String>,
}

impl Templates {
    /// The templates in this file, for a checker that has these features besides those in it.
    pub fn load(path: &str, features: &[String]) -> Result<Self, Error> {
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
        Self::parse(path, source.trim_start_matches('\u{feff}'), features)
            .map_err(|(line, cause)| Error::Usage(format!("{path}:{line}: {cause}")))
    }

    fn parse(path: &str, source: &str, declared: &[String]) -> Result<Self, (usize, String)> {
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
        let listed = text("features").unwrap_or_default();
        let listed = listed.split([',', ' ', '\n']).filter(|feature| !feature.is_empty());
        let has_domain = table["lambda"].has("domain");
        let implied = [(LET, has("let") || has("typed-let")), (BIDIRECTIONAL, !has_domain)];
        let implied =
            implied.into_iter().filter_map(|(feature, is_implied)| is_implied.then_some(feature));
        let features =
            Vec::from_iter(listed.chain(implied).map(str::to_owned).chain(declared.to_vec()));
        if has_domain && features.iter().any(|it| it == BIDIRECTIONAL) {
            return refuse("lambda", "a bidirectional checker is sent no {domain}");
        }
        if !has_domain && !has("check") && !has("annotation") {
            return refuse(
                "lambda",
                "a λ with no {domain} needs a template for `check` or `annotation`",
            );
        }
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
            features,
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

    /// Whether the file for a case leaves its type out. A top sort has no type, so it cannot be a domain.
    fn drops_type(&self, system: &System, case: &Case) -> bool {
        let Some(Term::Sort(sort)) = case.ty else { return false };
        let is_top = system.types_of(sort).is_empty();
        self.has("infer")
            && (sort_text(self, system, sort).is_none() || (is_top && !self.has("check")))
    }

    /// The judgment that the file for a case states. It is another if the checker cannot take its type.
    fn stated(&self, system: &System, case: &Case) -> Case {
        let mut case = case
            .with(case.term.clone(), case.ty.clone().filter(|_| !self.drops_type(system, case)));
        if let Some(ty) = case.ty.take_if(|_| !self.has("check")) {
            case.term = match self.has("annotation") {
                true => Term::annotation(case.term, ty),
                false => Term::app(Term::lam("_", ty, Term::Var(0)), case.term),
            };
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
            _ => self.has("annotation") && term.as_annotation().is_some(),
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
        Ok(self.features.clone())
    }

    fn avoided(&self) -> Vec<String> {
        let needs = [(CONTEXT, "assume"), (UNANNOTATED_LET, "let")];
        needs
            .into_iter()
            .filter(|(_, key)| !self.has(key))
            .map(|(feature, _)| feature.to_owned())
            .collect()
    }

    fn write(&self, question: &dyn Question) -> Option<String> {
        self.file([question])
    }

    fn write_together(&self, questions: &[Arc<dyn Question>]) -> Option<String> {
        self.shares_files.then(|| self.file(questions.iter().map(|question| &**question)))?
    }

    /// A term may have another type than the one that is left out, and the identity on a type may need a product that the
    /// system lacks. So the rules are asked about what the file states.
    fn expect(
        &self,
        question: &dyn Question,
        by_rules: Expectation,
    ) -> Result<Expectation, OutOfFuel> {
        let Some(pts::Question { system, case, .. }) = question.downcast() else {
            return Ok(by_rules);
        };
        let may_differ = match by_rules {
            Expectation::Accept => !self.has("check") && !self.has("annotation"),
            Expectation::Reject(_) => self.drops_type(system, case),
            Expectation::Either(_) => false,
        };
        if !may_differ {
            return Ok(by_rules);
        }
        let stated = self.stated(system, case);
        let has_only_the_rules = self.features.iter().all(|it| [LET, "eta"].contains(&it.as_str()));
        Ok(match (derive(system, &stated, fuel_for(stated.size())), by_rules) {
            (Err(Failure::OutOfFuel(out_of_fuel)), _) => return Err(out_of_fuel),
            (Ok(_), Expectation::Accept) => Expectation::Accept,
            (Err(_), rejection @ Expectation::Reject(_)) if has_only_the_rules => rejection,
            _ => Expectation::Either("the checker's syntax cannot state the claimed type".into()),
        })
    }

    fn comment(&self, text: &str) -> Option<String> {
        Some(self.get("comment")?.filled(|_| text.to_owned()))
    }
}
