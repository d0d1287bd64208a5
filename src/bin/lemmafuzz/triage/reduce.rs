//! Shrinks what cannot be tested in this process, or is not a case. Each try is a probe, so the search is greedy.

use super::STOP;
use crate::probe::Prober;
use lemmafuzz_campaign::{Error, Evidence, Kind};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

/// How long one counterexample is worked on.
const BUDGET: Duration = Duration::from_secs(60);

/// The most variants of one input that are tried.
const CUTS: usize = 4096;

/// The smallest variant found that fails in the same way. `text` gives a variant as a counterexample file.
pub fn reduce<T>(
    prober: Prober<'_>,
    start: (T, Evidence),
    text: impl Fn(&T) -> String,
    smaller: impl Fn(&T) -> Vec<T>,
) -> Result<(T, Evidence), Error> {
    let (began, kind) = (Instant::now(), start.1.kind);
    let fails = |prober: Prober<'_>, variant: &T| {
        Ok::<_, Error>(prober.test(&text(variant))?.evidence().filter(|it| it.kind == kind))
    };
    // Each step towards a hang waits out the limit, so the steps get less, and the result has to hang for all of it.
    let hasty = Prober { hang_after: prober.hang_after / 10, ..prober };
    let mut best = None;
    'search: loop {
        for variant in smaller(best.as_ref().unwrap_or(&start.0)) {
            if began.elapsed() > BUDGET || STOP.load(Ordering::Relaxed) {
                break;
            }
            if fails(if kind == Kind::Hang { hasty } else { prober }, &variant)?.is_some() {
                best = Some(variant);
                continue 'search;
            }
        }
        break;
    }
    let Some(best) = best else { return Ok(start) };
    Ok(fails(prober, &best)?.map_or(start, |evidence| (best, evidence)))
}

/// The bytes with a piece cut out, the longest pieces first. Short ones, such as a character, may start anywhere.
#[expect(clippy::ptr_arg, reason = "`reduce` passes a reference to what it shrinks")]
pub fn cuts(bytes: &Vec<u8>) -> Vec<Vec<u8>> {
    let halves = std::iter::successors(Some(bytes.len()), |length| Some(length / 2));
    let lengths = halves.take_while(|&length| length > 4).chain([4, 3, 2, 1]);
    let pieces = lengths.flat_map(|length| {
        let starts = (0..bytes.len()).step_by(if length > 4 { length } else { 1 });
        starts.map(move |start| (start, bytes.len().min(start + length)))
    });
    pieces.take(CUTS).map(|(start, end)| [&bytes[..start], &bytes[end..]].concat()).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn cuts_lead_to_the_bytes_that_matter() {
        let fails = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).contains("λ(");
        let mut best = "assume A : *; check ∀(x : A) → λ(y : A) → y;".as_bytes().to_vec();
        while let Some(smaller) = super::cuts(&best).into_iter().find(fails) {
            best = smaller;
        }
        assert_eq!(best, "λ(".as_bytes());
    }
}
