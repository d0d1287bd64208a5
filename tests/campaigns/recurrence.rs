//! Failures that do not simply recur on a fresh kernel, and kernels that are slow.

use crate::Folder;
use crate::support::{Ran, lemmafuzz};
use std::process::Command;
use std::sync::LazyLock;

/// The interpreter itself. `python3` may be a script that looks for it, which is too slow to start a hundred times.
static PYTHON: LazyLock<String> = LazyLock::new(|| {
    let ran = Command::new("python3").args(["-c", "import sys; print(sys.executable)"]).output();
    String::from_utf8(ran.unwrap().stdout).unwrap()
});

/// The example kernel with one more line of Python before each reply, which may change `reply`.
pub fn kernel(folder: &Folder, line: &str) -> String {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
    let source = format!(
        "import json, os, sys, time\nsys.dont_write_bytecode = True\nsys.path.insert(0, {examples:?})\nimport kernel\n\
         here = os.path.dirname(__file__)\ncache = {{}}\n\
         for number, line in enumerate(sys.stdin, 1):\n    request = json.loads(line)\n    reply = {{}} if request['op'] == 'convertible' else kernel.answer(request)\n    \
         op = request['op']\n    {line}\n    print(json.dumps(reply), flush=True)\n"
    );
    let script = folder.path("kernel.py");
    std::fs::write(&script, source).unwrap();
    format!("exec '{}' {}", PYTHON.trim_end(), script.display())
}

pub fn run(folder: &Folder, command: &str, kernel: &str) -> Ran {
    let command = command.replace('@', &folder.path("out").display().to_string());
    let mut arguments = Vec::from_iter(command.split_whitespace());
    arguments.extend(["--kernel-cmd", kernel]);
    lemmafuzz(&arguments, "")
}

pub const RUN: &str = "run --system coc --seed 1 --jobs 1 --out @";

#[test]
fn a_leak_is_one_failure_that_replay_reproduces() {
    let folder = Folder::new();
    let leaks = kernel(&folder, "if number == 40: os._exit(9)");
    let record = run(&folder, &format!("{RUN} --cases 60 --json"), &leaks).expect(1).json();
    let [failure] = &record["failures"].as_array().unwrap()[..] else { panic!("{record}") };
    assert_eq!(
        (&failure["kind"], &failure["recurrence"]),
        (&"crash".into(), &"after-earlier".into())
    );
    assert!(failure["size"].as_u64() <= Some(3), "a request to reduce needs a redex: {failure}");
    let others = failure["others"].as_array().unwrap();
    assert!(others.iter().all(|it| it["earlier_requests"] == 0), "one sequence is shrunk");
    run(&folder, "replay @", &leaks).expect(1).says("still fails");
    run(&folder, "replay @", &kernel(&folder, "pass")).expect(0).says("is fixed");
}

#[test]
fn a_wrong_cache_shrinks_to_the_request_that_fills_it() {
    let folder = Folder::new();
    let caches = "if op == 'check': reply = cache.setdefault(json.dumps(request['type']), reply)";
    let caches = kernel(&folder, caches);
    let flags = "--property soundness --fail-fast --cases 2000 --size 8";
    run(&folder, &format!("{RUN} {flags}"), &caches)
        .expect(1)
        .says("only after the 1 in the header");
    run(&folder, "replay @", &caches).expect(1).says("still fails");
}

#[test]
fn a_failure_that_never_recurs_is_flaky_and_never_fixed() {
    let folder = Folder::new();
    let once = "if len(line) > 900 and not os.path.exists(here + '/once'): os.mkdir(here + '/once'); os._exit(3)";
    let once = kernel(&folder, once);
    run(&folder, &format!("{RUN} --cases 10"), &once)
        .expect(1)
        .says("It is flaky")
        .says("crash in pts/coc");
    let replayed = run(&folder, "replay @", &once).expect(3).says("is flaky");
    assert!(!replayed.out.contains("fixed"), "{}", replayed.out);
    run(&folder, &format!("{RUN} --cases 10 --baseline @"), &once)
        .says("0 fixed")
        .says("1 not retested");
}

#[test]
fn a_kernel_that_answers_late_is_slow_and_has_not_hung() {
    let folder = Folder::new();
    let late = "if len(line) > 900 and not os.path.exists(here + '/once'): os.mkdir(here + '/once'); time.sleep(60)";
    let flags = "--cases 30 --kernel-timeout 1s --shrink-time 0s";
    let ran = run(&folder, &format!("{RUN} {flags}"), &kernel(&folder, late));
    ran.expect(0).says("The kernel is slow in pts/coc").says("0 failed");
}

/// Each request takes at least a tenth of the run, so their number bounds its length on any machine.
#[test]
fn no_request_is_sent_once_the_time_is_up() {
    let folder = Folder::new();
    let slow = "if op != 'hello': open(here + '/log', 'a').write('.'); time.sleep(0.2); reply = {'verdict': 'reject'}";
    run(&folder, &format!("{RUN} --time 2s"), &kernel(&folder, slow));
    let requests = std::fs::read(folder.path("log")).map_or(0, |log| log.len());
    assert!(requests <= 11, "{requests}");
}

#[test]
fn a_kernel_that_gives_up_on_most_cases_is_inconclusive() {
    let folder = Folder::new();
    let gives_up = kernel(&folder, "if '\"lam\"' in line: reply = {'verdict': 'unknown'}");
    run(&folder, &format!("{RUN} --cases 100"), &gives_up).expect(3).says("is inconclusive");
}

#[test]
fn a_failure_in_convertible_shows_both_terms() {
    let folder = Folder::new();
    let flags = format!("{RUN} --cases 50 --fail-fast --property conversion-agrees");
    let declares = "if op == 'hello': reply['ops'].append('convertible')";
    let with = |action| {
        let line = format!("{declares}\n    if op == 'convertible': {action}");
        run(&folder, &flags, &kernel(&folder, &line)).expect(1)
    };
    with("reply = {'verdict': 'accept'}").says("` and `").says("` are not convertible");
    with("os._exit(3)").says("crash in pts/coc").says("It was asked whether `");
}
