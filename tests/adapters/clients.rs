//! The clients and their starter kernels, as the program prints them. The test of JavaScript needs Node, and is ignored
//! unless asked for.

use crate::{Run, lemmafuzz};
use tempfile::TempDir;

struct Client {
    language: &'static str,
    file: &'static str,
    command: &'static str,
    /// Edits of the starter: one that compares no arguments, one that prints and then fails, and one that keeps a
    /// rejection from being caught.
    edits: [(&'static str, &'static str); 3],
}

impl Client {
    fn run(&self, (old, new): (&str, &str), arguments: &[&str]) -> Run {
        let folder = TempDir::new().unwrap();
        let print = |flags: &[&str]| {
            String::from_utf8(
                lemmafuzz().args(["client", self.language]).args(flags).unwrap().stdout,
            )
            .unwrap()
        };
        let starter = print(&["--starter"]);
        assert!(starter.contains(old), "{old}");
        std::fs::write(folder.path().join(self.file), print(&[])).unwrap();
        std::fs::write(folder.path().join("kernel"), starter.replacen(old, new, 1)).unwrap();
        Run::of(
            lemmafuzz().current_dir(&folder),
            &[&["--kernel-cmd", self.command], arguments].concat(),
        )
    }

    fn test(&self) {
        let [unsound, crashing, uncaught] = self.edits;
        self.run(("", ""), &["--cases", "80", "--size", "20", "--system", "u"]).expect_agreement();
        let briefly =
            ["--cases", "1000", "--fail-fast", "--shrink-time", "0s", "--property", "soundness"];
        self.run(unsound, &briefly).expect_failure("wrong", 200);
        let run = self.run(crashing, &briefly);
        assert!(run.expect_failure("crash", 200)["message"].as_str().unwrap().contains("misspelt"));
        self.run(uncaught, &briefly).expect_warning(&["rejects no", "`rejects`"]);
    }
}

#[test]
fn python() {
    let edits = [
        (" and convertible(one.argument, other.argument)", ""),
        ("return context[name]", "print('a log'); return misspelt"),
        ("    NAMED,", "    NAMED, rejects=(),"),
    ];
    Client { language: "python", file: "lemmafuzz_client.py", command: "python3 kernel", edits }
        .test();
}

#[test]
#[ignore = "needs Node"]
fn javascript() {
    let edits = [
        (" && convertible(one.argument, other.argument)", ""),
        ("return context.get(", "console.log('a log'); return misspelt.get("),
        ("serve(named, {", "serve(named, { rejects: () => false,"),
    ];
    Client { language: "javascript", file: "lemmafuzz_client.cjs", command: "node kernel", edits }
        .test();
}

/// The kernel is correct, and ends at its sixth request. The trivial judgments are more than that.
#[test]
fn the_trivial_judgments_do_not_count_against_the_kernel_of_the_run() {
    let kernel = "for _ in 1 2 3 4 5 6; do read -r line && printf '%s\\n' \"$line\"; done | python3 examples/kernel.py";
    let arguments = ["--kernel-cmd", kernel, "--cases", "2", "--property", "soundness"];
    let run = Run::of(&mut lemmafuzz(), &arguments);
    assert!(
        run.record["cases"] == 2 && run.record["failures"] == serde_json::json!([]),
        "{}",
        run.errors
    );
}
