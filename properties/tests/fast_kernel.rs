//! The fast kernel of `pts` against the reference, on generated cases alone. It is the one test that mutants face.

use lemmafuzz_campaign::{Catalogue, DEFAULT_SIZE, Role, Selection, Stop, SystemChoice, setting};
use lemmafuzz_gen::Choices;

#[test]
fn the_kernels_agree() {
    let cases = setting("LEMMAFUZZ_CASES").unwrap().unwrap_or(1_200);
    // Injective, M-injective and merely functional systems, with and without η and normalisation.
    let systems = ["coc", "coc+eta", "f-omega", "star", "u", "dhall", "q", "c-prime", "x"];
    let selection = Selection {
        systems: systems.map(|name| SystemChoice::Named(name.to_owned())).to_vec(),
        ..Selection::default()
    };
    for target in selection.targets(Catalogue(&[lemmafuzz_properties::pts::CALCULUS])).unwrap() {
        let mut properties = Vec::from_iter(0..target.properties().len());
        properties.retain(|&index| target.properties()[index].role == Role::Kernel);
        let mut passed = vec![0; properties.len()];
        for seed in 0..cases {
            let Some(sample) = target.draw(Choices::seeded(seed), DEFAULT_SIZE, seed % 2 == 1)
            else {
                continue;
            };
            for (outcome, passed) in sample.test(&properties).unwrap().iter().zip(&mut passed) {
                assert!(
                    matches!(outcome, Ok(()) | Err(Stop::Vacuous)),
                    "case {seed}: {outcome:?}\n{sample:?}"
                );
                *passed += u64::from(outcome.is_ok());
            }
        }
        assert!(passed.len() >= 6 && passed.iter().all(|&count| count > cases / 4), "{passed:?}");
    }
}
