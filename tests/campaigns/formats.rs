//! The files in format-1/ stand for those that users have stored. Every release must open them.

use crate::{Folder, full_record, stored};
use lemmafuzz_campaign::Counterexample;
use lemmafuzz_campaign::record::Record;
use serde_json::{Value, json};

/// Fields may be added, but each that was stored must keep its name and its value.
fn assert_keeps(now: &Value, stored: &Value) {
    match stored {
        Value::Object(fields) => fields.iter().for_each(|(name, it)| assert_keeps(&now[name], it)),
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{stored}");
            items.iter().enumerate().for_each(|(index, it)| assert_keeps(&now[index], it));
        }
        _ => assert_eq!(now, stored),
    }
}

#[test]
fn stored_records_open_and_lose_nothing() {
    for name in ["campaign.json", "least.json"] {
        let text = stored(name);
        let again = serde_json::from_str(&Record::parse(&text).unwrap().to_json()).unwrap();
        assert_keeps(&again, &serde_json::from_str(&text).unwrap());
        for format in ["terminal", "json", "junit", "markdown", "html"] {
            let command = format!("report %tests/campaigns/format-1/{name} --format {format}");
            Folder::new().run(&command).expect(0).says("soundness");
        }
    }
}

#[test]
fn stored_counterexamples_replay() {
    let replay = "replay %tests/campaigns/format-1/counterexamples";
    Folder::new().run(replay).expect(1).says("2 still failing, 1 fixed");
    Folder::new().run(&format!("{replay} --kernel fast")).expect(0).says("3 fixed");
    let input = Counterexample::parse(&stored("counterexamples/parser.input")).unwrap();
    assert_eq!(input.input().unwrap().unwrap(), b"\xce\xbb(x : \xff\n\\\"");
}

#[test]
fn a_later_format_is_refused_and_a_later_field_is_not() {
    let (folder, mut record) = (Folder::new(), full_record());
    record["weather"] = json!("fine");
    folder.write("more.json", record.to_string());
    folder.run("report @more.json").expect(0);
    folder.write("later.json", r#"{"format": 2, "all": "else has changed"}"#);
    folder.run("report @later.json").expect(2).says("later.json: the record has format 2");
    let text = stored("counterexamples/soundness.pts");
    folder.write("later.pts", text.replace("format: 1", "format: 2"));
    folder.run("replay @later.pts").expect(2).says("has format 2");
}

#[test]
fn a_damaged_record_is_refused_with_the_cause() {
    let folder = Folder::new();
    let changes = [
        ("/failures/0/file", json!("../escaped.pts"), "outside its folder"),
        ("/failures/0/file", json!("/escaped.pts"), "outside its folder"),
        ("/failures/1/export/extension", json!("v/../../x"), "outside its folder"),
        ("/settings/shard/count", json!(0), "shard 0/0"),
        ("/seconds", json!(-1), "impossible"),
        ("/properties/0/status", json!("fine"), "unknown variant `fine`"),
    ];
    for (pointer, value, cause) in changes {
        let mut record = full_record();
        *record.pointer_mut(pointer).unwrap() = value;
        folder.write("bad.json", record.to_string());
        folder.run("merge @bad.json --out @out").expect(2).says("bad.json").says(cause);
    }
    folder.write("cut.json", &stored("campaign.json").as_bytes()[..300]);
    folder.run("report @cut.json").expect(2).says("not a campaign record: EOF");
    assert!(!folder.path("out").exists());
}
