//! What the generator reaches, and the printed statements that it refutes.

use super::lemmafuzz;
use serde_json::Value;

fn json(arguments: &[&str]) -> Value {
    let (status, text) = lemmafuzz(arguments, "");
    assert_eq!(status, 0, "{text:.2000}");
    serde_json::Deserializer::from_str(&text).into_iter().next().unwrap().unwrap()
}

#[test]
fn cases_reach_every_rule_and_exercise_what_is_special() {
    for (system, share) in
        [("lf", "needs η or a projection"), ("lf-fomega", "needs a branch's constraints")]
    {
        let statistics =
            json(&["generate", "--system", system, "--stats", "--json", "--count", "2000"]);
        assert!(statistics["shares"][share].as_f64().unwrap() >= 0.3, "{}", statistics["shares"]);
        assert_eq!(statistics["shares"]["derivable"], 1.0);
        let rules = statistics["rules"].as_object().unwrap();
        assert!(rules.values().all(|count| count != 0), "{rules:?}");
    }
}

#[test]
fn generated_files_hold() {
    for system in ["lf", "lf-fomega"] {
        let (_, lines) = lemmafuzz(
            &["generate", "--system", system, "--near-miss", "--json", "--count", "12"],
            "",
        );
        let cases =
            Vec::from_iter(lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
        assert!(cases.iter().any(|case| case["well_typed"] == false));
        for case in cases {
            let (status, text) =
                lemmafuzz(&["check", "--kernel", "both", "-"], case["text"].as_str().unwrap());
            assert_eq!(status, 0, "{text}");
        }
    }
}

#[test]
fn generation_refutes_each_printed_statement() {
    for (system, properties, cases) in [
        (
            "lf",
            [
                "canonical-forms-as-printed",
                "false-is-unsolvable-as-printed",
                "solutions-solve-as-printed",
            ]
            .as_slice(),
            "1500",
        ),
        (
            "lf-fomega",
            &[
                "kinding-inversion-as-printed",
                "typing-inversion-as-printed",
                "progress-as-printed",
                "preservation-as-printed",
            ],
            "2000",
        ),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path().to_str().unwrap();
        let mut arguments = vec![
            "run", "--json", "--seed", "1", "--jobs", "1", "--system", system, "--cases", cases,
            "--out", folder,
        ];
        arguments.extend(properties.iter().flat_map(|property| ["--property", property]));
        let record = json(&arguments);
        let statuses =
            Vec::from_iter(record["properties"].as_array().unwrap().iter().map(|it| &it["status"]));
        assert_eq!(statuses, vec!["refuted"; properties.len()]);
        let (status, text) = lemmafuzz(&["replay", folder], "");
        assert!(
            status == 0 && text.matches("is still refuted").count() == properties.len(),
            "{text}"
        );
    }
}
