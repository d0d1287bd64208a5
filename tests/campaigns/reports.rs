//! Grouping, the baseline, and what each format makes of a record.

use crate::{FAULT, Folder, column, full_record};
use pulldown_cmark::{Event, Options, Parser, Tag};
use serde_json::{Value, json};

fn render(record: &Value, baseline: &Value, format: &str) -> String {
    let folder = Folder::new();
    folder.write("now.json", record.to_string());
    folder.write("then.json", baseline.to_string());
    folder.run(&format!("report @now.json --baseline @then.json --format {format}")).expect(0).out
}

/// A record of `pts` with these failures and these properties that held. Each is `system property kind message`,
/// followed by what else its counterexample fails.
fn record(failures: &[&str], held: &[&str]) -> Value {
    let fields = |line: &&str| Vec::from_iter(line.split(' ').map(|it| it.replace('_', " ")));
    let row = |it: Vec<String>, status: &str| {
        json!({"calculus": "pts", "system": it[0], "name": it[1], "source": "", "status": status,
               "passed": 9, "failed": u64::from(status == "failed"), "vacuous": 0, "unknown": 0})
    };
    let rows = failures.iter().map(fields).map(|it| row(it, "failed"));
    let rows = rows.chain(held.iter().map(fields).map(|it| row(it, "held")));
    let findings = failures.iter().map(fields).map(|it| {
        json!({"calculus": "pts", "system": it[0], "property": it[1], "kind": it[2], "message": it[3],
               "also_fails": it[4..], "case": 0, "seconds": 0, "size": it[0].len(), "count": 2, "file": it[1]})
    });
    json!({"format": 1, "seed": 0, "cases": 9, "seconds": 1,
           "properties": Value::from_iter(rows), "failures": Value::from_iter(findings)})
}

fn as_json(record: &Value, baseline: &Value) -> Value {
    serde_json::from_str(&render(record, baseline, "json")).unwrap()
}

#[test]
fn one_planted_fault_is_one_entry() {
    let folder = Folder::new();
    let systems = "--system f --system f-omega --system p2";
    folder.run(&format!("run --kernel {FAULT} {systems} --seed 1 --cases 300 --jobs 1 --out @out"));
    let report = folder.run("report @out --format json").json();
    let figures =
        |field| column(&report["failures"], field).into_iter().map(|it| it.as_u64().unwrap());
    assert!(figures("count").count() >= 3);
    assert_eq!(column(&report["entries"], "count"), [figures("count").sum::<u64>()]);
    assert_eq!(column(&report["entries"], "size"), [figures("size").min().unwrap()]);
}

#[test]
fn entries_join_on_evidence_and_stay_apart_without_it() {
    let failures = [
        "coc one wrong m",
        "f one wrong n three",
        "coc two wrong m",
        "coc three wrong m",
        "coc four panic panicked_at_a.rs:1:1:_index_3",
        "f five panic panicked_at_a.rs:1:1:_index_7",
        "p2 five panic panicked_at_b.rs:1:1:_index_7",
    ];
    let entries = &as_json(&record(&failures, &[]), &record(&[], &[]))["entries"];
    let titles = ["one in pts/f", "panic in pts/f", "two in pts/coc", "panic in pts/p2"];
    assert_eq!(column(entries, "title"), titles);
    assert_eq!(column(entries, "count"), [6, 4, 2, 2]);
}

#[test]
fn the_baseline_tells_new_fixed_still_failing_and_not_retested_apart() {
    let then = ["f old wrong m", "p old wrong m", "f mended wrong m", "f dropped wrong m"];
    let then = record(&then, &["f fresh"]);
    let now =
        record(&["f old wrong m", "coc old wrong m", "f fresh wrong m"], &["f mended", "p old"]);
    let report = as_json(&now, &then);
    assert_eq!(column(&report["entries"], "title"), ["fresh in pts/f", "old in pts/f"]);
    assert_eq!(column(&report["entries"], "change"), ["new", "still-failing"]);
    assert_eq!(report["entries"][1]["note"], "Now also: old in coc. No longer: old in p.");
    assert_eq!(column(&report["gone"], "title"), ["mended in pts/f", "dropped in pts/f"]);
    assert_eq!(column(&report["gone"], "change"), ["fixed", "not-retested"]);
    for format in ["terminal", "markdown", "html"] {
        let text = render(&now, &then, format);
        assert!(text.contains("1 new, 1 fixed, 1 still failing, 1 not retested"), "{text}");
    }
}

#[test]
fn a_property_that_fails_for_a_new_reason_is_new() {
    let changes = |now: &Value| {
        let report = as_json(now, &record(&["f one wrong m"], &["coc one"]));
        ["entries", "gone"].map(|list| report[list][0]["change"].as_str().map(str::to_owned))
    };
    let both = ["new", "fixed"].map(|change| Some(change.to_owned()));
    assert_eq!(changes(&record(&["coc one wrong m"], &["f one"])), both);
    let mut in_place = record(&["f one wrong m"], &[]);
    assert_eq!(changes(&in_place), [Some("still-failing".to_owned()), None]);
    in_place["replayed"] = json!([{"file": "yesterday/one", "outcome": "fixed"}]);
    assert_eq!(changes(&in_place), both);
}

#[test]
fn the_page_has_its_parts_in_order_and_fetches_nothing() {
    let mut now = full_record();
    now["properties"][3]["unknown"] = json!(9_000);
    let mut untested = now["properties"][3].clone();
    (untested["name"], untested["status"]) = (json!("another"), json!("untested"));
    now["properties"].as_array_mut().unwrap().insert(3, untested);
    let page = render(&now, &record(&[], &[]), "html");
    let mut rest = page.split_once("<body>").unwrap().1;
    let parts = [
        "<b>1</b> new",
        "<table class=\"matrix\">",
        "class=\"cell untested\" title",
        "class=\"cell unknown\" title",
        "<dt>reference</dt>",
        "<dt>kernel</dt>",
        "lemmafuzz replay",
        "A : *, x : A ⊢ x : A",
        "Refuted as printed",
        "<svg",
        "Rules reached: 9 of 10",
        "800 cases a second",
        "8,123",
    ];
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part} in {rest}")).1;
    }
    for fetching in ["<script", "<link", "src=", "url(", "@import", "http:", "https:"] {
        assert!(!page.contains(fetching), "{fetching}");
    }
}

#[test]
fn junit_counts_failures_and_skips_what_was_not_tested() {
    let mut now = record(&["f one wrong broken"], &["f two", "f three", "coc one"]);
    now["properties"][2]["status"] = json!("untested");
    let text = render(&now, &now, "junit");
    let xml = roxmltree::Document::parse(&text).unwrap();
    let count = |name| xml.descendants().filter(|node| node.has_tag_name(name)).count();
    assert_eq!(
        ["testsuite", "testcase", "failure", "skipped", "error"].map(count),
        [2, 4, 1, 1, 0]
    );
    assert_eq!(xml.root_element().attribute("failures"), Some("1"));
}

const HOSTILE: &str =
    "<img src=x>\"'&amp; ]]> | *a* [b](c) `d` \u{1b}[31m\0\u{202e}\u{ffff}\n```\n# e\n";

/// Adds the text to every string that a user or a kernel can choose.
fn spoil(value: &mut Value, text: &str) {
    const OURS: [&str; 6] = ["status", "state", "origin", "outcome", "file", "extension"];
    match value {
        Value::String(own) => *own += text,
        Value::Array(items) => items.iter_mut().for_each(|item| spoil(item, text)),
        Value::Object(fields) => {
            let theirs = fields.iter_mut().filter(|(name, _)| !OURS.contains(&name.as_str()));
            theirs.for_each(|(_, field)| spoil(field, text));
        }
        _ => {}
    }
}

#[test]
fn names_and_messages_stay_text_in_every_format() {
    let [tame, hostile] = ["`", HOSTILE].map(|text| {
        let mut record = full_record();
        spoil(&mut record, text);
        record["systems"][0]["rules"][text] = json!(0);
        ["terminal", "junit", "markdown", "html"].map(|format| render(&record, &record, format))
    });
    let hidden = |it: char| (it.is_control() && it != '\n') || it == '\u{202e}' || it == '\u{ffff}';
    assert!(hostile.iter().all(|text| !text.contains(hidden)));
    // The markup is the same as with harmless names.
    let elements = |text: &str| roxmltree::Document::parse(text).unwrap().descendants().count();
    assert_eq!(elements(&hostile[1]), elements(&tame[1]));
    let markup = |text: &str| {
        let events =
            Parser::new_ext(text, Options::all()).filter(|it| !matches!(it, Event::Text(_)));
        Vec::from_iter(events.map(|event| match event {
            Event::Start(Tag::CodeBlock(_)) => "code".to_owned(),
            other => format!("{other:?}"),
        }))
    };
    assert_eq!(markup(&hostile[2]), markup(&tame[2]));
    assert_eq!(
        hostile[3].matches(['<', '>', '"']).count(),
        tame[3].matches(['<', '>', '"']).count()
    );
    assert!(hostile[1..].iter().all(|text| text.contains("&lt;img src=x&gt;")));
}

#[test]
fn markdown_fits_a_job_summary() {
    let failures =
        Vec::from_iter((0..300).map(|it| format!("f p{it} wrong {}", "&".repeat(9_000))));
    let now = record(&Vec::from_iter(failures.iter().map(String::as_str)), &[]);
    let text = render(&now, &now, "markdown");
    assert!(text.len() < 1 << 20 && text.contains("and 240 more"), "{}", text.len());
}

#[test]
#[cfg(unix)]
fn the_replay_command_survives_a_shell() {
    let folder = Folder::new();
    let out = "@it's;$(x)`y`*";
    let ran = folder.run(&format!("run --kernel {FAULT} --seed 1 --fail-fast --out {out}"));
    let arguments = ran.out.split_once("reproduce: lemmafuzz").unwrap().1.lines().next().unwrap();
    let mut shell = assert_cmd::Command::new("sh");
    shell
        .args(["-c", &format!("\"$0\" {arguments}"), env!("CARGO_BIN_EXE_lemmafuzz")])
        .assert()
        .code(1);
}
