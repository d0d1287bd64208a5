//! Files of templates. Those here spell our own syntax in other ways, so that `lemmafuzz check` can be the checker.

use crate::checker::CHECK;
use crate::{Run, lemmafuzz};
use tempfile::TempDir;

const TERMS: &str = r"
extension = pts
sort = {name}
lambda = \({name} : {domain}) -> {body}
pi = forall ({name} : {domain}) -> {body}
application = {function} {argument}
";

const ASSUME: &str = "assume = assume {name} : {type};\n";
const CLAIM: &str = "check = check {term} : {type};\n";
const INFER: &str = "infer = check {term};\n";
const LET: &str = "let = let {name} = {value} in {body}\nannotation = ({term} : {type})\n";

fn run(templates: &str, checker: &str, arguments: &[&str]) -> Run {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("mine.syntax"), templates).unwrap();
    let flags = ["--syntax", "mine.syntax", "--checker", checker, "--cases", "96", "--size", "20"];
    Run::of(lemmafuzz().current_dir(&folder), &[&flags, arguments].concat())
}

#[test]
fn a_correct_checker_passes_whatever_its_syntax_can_state() {
    let no_top_sort = TERMS.replace("sort = {name}", "sort * = *");
    let table = [
        ("coc", [TERMS, ASSUME, CLAIM, LET, "share = yes\narrow = {domain} -> {body}"].concat()),
        // `f` cannot abstract over every context, and has no identity on a kind.
        ("f", [TERMS, CLAIM].concat()),
        ("f", [TERMS, INFER].concat()),
        ("coc", [TERMS, ASSUME, INFER, LET].concat()),
        ("coc", [&no_top_sort, ASSUME, CLAIM, INFER].concat()),
    ];
    for (system, templates) in table {
        run(&templates, &format!("{CHECK} --system {system} {{}}"), &["--system", system])
            .expect_agreement();
    }
}

#[test]
fn a_counterexample_is_saved_in_the_checkers_syntax() {
    let templates = "extension = db\nsort * = Prop\nsort = (Type {level-1})\nvariable = #{index}\n\
        lambda = L {domain} {body}\npi = P {domain} {body}\napplication = A {function} {argument}\n\
        group = [{term}]\ncheck = {term} of {type}\ncomment = % {text}";
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("indices.syntax");
    std::fs::write(&path, templates).unwrap();
    let mut command = lemmafuzz();
    let output = command.args(["generate", "--count", "50", "--syntax"]).arg(&path).unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.contains("L Prop [L #0 ") && text.contains(" of [(Type 0)]"), "{text}");
    let run = run(templates, "true", &["--fail-fast", "--shrink-time", "0s"]);
    let files = run.expect_status(1).folder.path().join("counterexamples").read_dir().unwrap();
    let mut paths = files.map(|entry| entry.unwrap().path());
    let saved = paths.find(|path| path.extension().unwrap() == "db").unwrap();
    assert!(std::fs::read_to_string(saved).unwrap().ends_with("% Expected: rejected.\n"));
}

#[test]
fn a_lambda_with_no_domain_is_annotated_in_a_redex() {
    let mut command = lemmafuzz();
    command.args(["generate", "--syntax", "examples/checkers/formcore.syntax", "--system", "star"]);
    let text = String::from_utf8(command.args(["--count", "100"]).unwrap().stdout).unwrap();
    assert!(text.contains("({#") && !text.contains("(#"), "{text}");
}

#[test]
fn a_mistake_in_the_templates_is_named_with_its_line() {
    let whole = [TERMS, CLAIM].concat();
    let table = [
        (
            whole.replace("lambda =", "lamda ="),
            ":4: there is no key named `lamda`; did you mean `lambda`",
        ),
        (
            whole.replace("{argument}", "{argumnet}"),
            ":6: `application` has no hole {argumnet}; did you mean",
        ),
        (whole.replace(" {argument}", ""), "needs the hole {argument}"),
        (whole.replace("{argument}", "{argument} {argument}"), "twice"),
        (whole.replace("sort =", "sort Type ="), "has no sort `Type`"),
        (whole.replace("= pts", "= ../pts"), "an extension is"),
        (whole.clone() + "pi = x", ":8: `pi` needs"),
        (whole.clone() + CLAIM, "already on line 7"),
        (whole.clone() + "features = bidirectional", "is sent no {domain}"),
        (whole.clone() + "oops", ":8: expected `key = value`"),
        (whole.clone() + &"#".repeat(70_000), "limit of 64 KiB"),
        (TERMS.to_owned(), "no template for `check` or `infer`"),
    ];
    for (templates, message) in table {
        run(&templates, "true", &[]).expect_error(&["mine.syntax", message]);
    }
}
