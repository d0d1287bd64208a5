//! Our cases per second beside those of Redex's generator from the typing judgment.

use crate::{Outcome, SEEDS, judged, median};
use lemmafuzz_gen::Choices;
use lemmafuzz_properties::pts::{
    Capabilities, Connection, Connector, Pool, Reply, Request, plain_kernel,
};
use lemmafuzz_properties::{KernelChoice, Selection, SystemChoice, Target};
use lemmafuzz_syntax::pts::System;
use std::error::Error;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// For each seed, one second of generating a term of the model stlc-sub and checking that a step preserves its type.
/// It prints the cases, the seconds, and the nodes as we count them.
const DRIVER: &str = "
(require (submod redex/benchmark/models/stlc-subst/generators typed-mod)
         (submod redex/benchmark/models/stlc-subst/generators check-mod))
(define (nodes term)
  (match term
    [(list 'λ (list _ type) body) (+ 1 (nodes type) (nodes body))]
    [(list from '→ to) (+ 1 (nodes from) (nodes to))]
    [(list left right) (+ 1 (nodes left) (nodes right))]
    [#f 0]
    [_ 1]))
(for ([seed (string->number (vector-ref (current-command-line-arguments) 0))])
  (random-seed (add1 seed))
  (define start (current-inexact-milliseconds))
  (let loop ([cases 0] [total 0])
    (define seconds (/ (- (current-inexact-milliseconds) start) 1000))
    (cond [(< seconds 1)
           (define term (generate))
           (unless (check term) (error 'check \"fails on ~s\" term))
           (loop (add1 cases) (+ total (nodes term)))]
          [else (printf \"~a ~a ~a\\n\" cases seconds total)])))
";

struct Rate {
    cases: f64,
    seconds: f64,
    nodes: f64,
}

fn redex() -> Result<Option<Vec<Rate>>, Box<dyn Error>> {
    let installed = Command::new("racket").args(["-l", "redex/benchmark", "-n"]).output();
    if !installed.is_ok_and(|output| output.status.success()) {
        return Ok(None);
    }
    let seeds = SEEDS.to_string();
    let output =
        Command::new("racket").args(["-l", "racket", "-e", DRIVER, "--", &seeds]).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    let text = String::from_utf8(output.stdout)?;
    let numbers = text.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>()?;
    let rate = |row: &[f64]| Rate { cases: row[0], seconds: row[1], nodes: row[2] };
    Ok(Some(numbers.chunks_exact(3).map(rate).collect()))
}

/// A kernel without its `normalize`, so that subject reduction takes one step, as Redex's property does.
struct OneStep<T>(T);

impl Connector for OneStep<Arc<Pool>> {
    fn name(&self) -> String {
        self.0.connector().name()
    }

    fn connect(&self) -> Result<Box<dyn Connection>, lemmafuzz_properties::Error> {
        Ok(Box::new(OneStep(self.0.connector().connect()?)))
    }
}

impl Connection for OneStep<Box<dyn Connection>> {
    fn capabilities(
        &mut self,
        system: &System,
    ) -> Result<Capabilities, lemmafuzz_properties::Error> {
        let mut capabilities = self.0.capabilities(system)?;
        capabilities.normalize = false;
        Ok(capabilities)
    }

    fn ask(
        &mut self,
        system: &System,
        request: &Request,
    ) -> Result<Reply, lemmafuzz_properties::Error> {
        self.0.ask(system, request)
    }
}

/// Well-typed cases alone, as Redex makes, each through a plain named-variable evaluator, whose result is typed.
fn ours(target: &Target, seed: u64, size: usize) -> Result<Rate, Box<dyn Error>> {
    let property = target.property("subject-reduction").ok_or("no subject reduction")?;
    let (start, mut cases, mut nodes) = (Instant::now(), 0, 0);
    while start.elapsed() < Duration::from_millis(200) {
        for number in cases..cases + 100 {
            let sample = target.draw(Choices::seeded(seed << 32 | number), size, false);
            let sample = sample.ok_or("the generator gave up")?;
            if let [Err(lemmafuzz_properties::Stop::Failed(evidence))] =
                &sample.test(&[property])?[..]
            {
                return Err(evidence.message.clone().into());
            }
            nodes += sample.size();
        }
        cases += 100;
    }
    Ok(Rate { cases: cases as f64, seconds: start.elapsed().as_secs_f64(), nodes: nodes as f64 })
}

fn mean_size(rates: &[Rate]) -> f64 {
    rates.iter().map(|rate| rate.nodes).sum::<f64>()
        / rates.iter().map(|rate| rate.cases).sum::<f64>()
}

pub fn report(_: &[String]) -> Outcome {
    let Some(theirs) = redex()? else {
        println!("Skipped: Redex is not installed (Debian's `racket` has it).");
        return Ok(());
    };
    let mut selection = Selection::default();
    selection.systems = vec![SystemChoice::Named("stlc".to_owned())];
    selection.setup.kernel =
        KernelChoice::External(Pool::new(OneStep(plain_kernel("redex").ok_or("no kernel")?)));
    let target = selection.targets()?.remove(0);
    // The least size to ask for at which our cases are on average no smaller than theirs.
    let mut size = (0.8 * mean_size(&theirs)) as usize;
    while mean_size(&[ours(&target, 0, size)?]) < mean_size(&theirs) {
        size += 1;
    }
    let mine = (1..=SEEDS).map(|seed| ours(&target, seed, size)).collect::<Result<Vec<_>, _>>()?;
    println!("| Generator | Mean nodes | Cases per second |\n| --- | --: | --: |");
    let [theirs, mine] = [("Redex", theirs), ("lemmafuzz", mine)].map(|(name, rates)| {
        let speed = median(rates.iter().map(|rate| rate.cases / rate.seconds));
        println!("| {name} | {:.1} | {speed:.0} |", mean_size(&rates));
        speed
    });
    println!();
    judged(format!("{:.0} times as many", mine / theirs), "1,000", mine >= 1000.0 * theirs);
    Ok(())
}
