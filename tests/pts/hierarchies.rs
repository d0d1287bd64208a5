//! The infinite hierarchies.

use crate::support::words;
use lemmafuzz::{Declaration, Kernel, KernelTest, Reference, System, Term, Verdict};
use serde_json::json;

#[test]
fn every_level_has_a_type_and_only_one_hierarchy_is_impredicative() {
    let common =
        "check Type0 : Type1; check Type249 → Type0 : Type250; check λ(A : Type250) → Type250;
        reject Type0 : Type2; reject Type1 : Type1; reject Type40 → Type3 : Type40;";
    for (system, level) in [("predicative", 31), ("impredicative", 0)] {
        let file =
            format!("system {system}; {common} assume P : Type0; check Type30 → P : Type{level};");
        words("check --kernel both -", file).expect(0);
    }
    words("check --system predicative -", "Type251").expect(2).says("limit of 250");
    words("check --system predicative -", "Type01").expect(1).says("unbound");
}

#[test]
fn a_hierarchy_is_described_and_exported() {
    words("system impredicative", "").expect(0).says("Type2, …").says("0 if j = 0");
    let described = words("system predicative --json", "").expect(0).json();
    assert_eq!(described["hierarchy"], json!({"prefix": "Type", "impredicative": false}));
    words("export --to coq -", "system impredicative; check Type20;")
        .expect(0)
        .says("Universe u20.");
}

/// A correct kernel with `infer` alone.
struct Infers;

impl Kernel for Infers {
    fn infer(&mut self, system: &System, context: &[Declaration], term: &Term) -> Verdict<Term> {
        Reference.infer(system, context, term)
    }
}

#[test]
fn a_type_above_every_generated_level_is_no_alarm() {
    let test = KernelTest::new(&System::named("predicative").unwrap(), || Infers);
    assert!(test.run_case("check λ(A : Type7) → Type7;").unwrap().is_empty());
    assert!(test.run_case("check Type8;").unwrap_err().to_string().contains("limit of 7"));
    assert!(test.cases(300).run().unwrap().passed());
}
