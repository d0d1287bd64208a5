//! The requests that it takes to expose each planted fault of the plain checker, with and without the selection of cases
//! that slow kernels get. It counts and does not time, so every machine gives the same figures.

use lemmafuzz::CALCULI;
use lemmafuzz_base::{Choices, Greeting, Question};
use lemmafuzz_campaign::kernel::{Capabilities, Connection, Connector, Pool, Reply, Wait};
use lemmafuzz_campaign::{DEFAULT_SIZE, Error, Fault, KernelChoice, Role, Stop, SystemChoice};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A fault is measured until it has shown this often, or the cases run out.
const FAILURES: u64 = 30;
const CASES: u64 = 30_000;

static REQUESTS: AtomicU64 = AtomicU64::new(0);

struct Planted {
    pool: Arc<Pool>,
    slow: bool,
}

struct Counted(Box<dyn Connection>);

impl Connector for Planted {
    fn name(&self) -> String {
        self.pool.connector().name()
    }

    fn connect(&self) -> Result<Box<dyn Connection>, Error> {
        Ok(Box::new(Counted(self.pool.connector().connect()?)))
    }

    fn is_slow(&self) -> bool {
        self.slow
    }
}

impl Connection for Counted {
    fn greet(&mut self, greeting: &Greeting) -> Result<Capabilities, Error> {
        self.0.greet(greeting)
    }

    fn ask(&mut self, question: &Arc<dyn Question>, wait: Wait) -> Result<Reply, Error> {
        REQUESTS.fetch_add(1, Relaxed);
        self.0.ask(question, wait)
    }
}

/// Infinite if no case fails.
fn requests_per_failure(fault: &Fault, slow: bool) -> Result<f64, Error> {
    let pts = CALCULI.calculus("pts")?;
    let pool = (pts.pool)(&KernelChoice::faults(fault.name))?;
    let kernel = KernelChoice::External(Pool::new(Planted { pool, slow }));
    let system = SystemChoice::Named(fault.system.to_owned());
    let target = pts.target(&system, &kernel.into())?;
    let all = target.properties();
    let properties =
        Vec::from_iter((0..all.len()).filter(|&index| all[index].role == Role::Kernel));
    let (before, mut failures) = (REQUESTS.load(Relaxed), 0);
    for seed in 0..CASES {
        let Some(sample) = target.draw(Choices::seeded(seed), DEFAULT_SIZE, seed % 2 == 1) else {
            continue;
        };
        let outcomes = sample.test(&properties)?;
        failures += u64::from(outcomes.iter().any(|it| matches!(it, Err(Stop::Failed(_)))));
        if failures == FAILURES {
            break;
        }
    }
    Ok((REQUESTS.load(Relaxed) - before) as f64 / failures as f64)
}

fn main() -> Result<(), Error> {
    println!("{:<34}{:>8}{:>10}{:>7}", "requests for each failure", "plain", "selected", "gain");
    let mut gains = Vec::new();
    for fault in
        CALCULI.faults().iter().filter(|fault| fault.calculus == "pts" && fault.system != "stlc")
    {
        let (plain, selected) =
            (requests_per_failure(fault, false)?, requests_per_failure(fault, true)?);
        println!("{:<34}{plain:>8.0}{selected:>10.0}{:>7.1}", fault.name, plain / selected);
        gains.extend(Some((plain / selected).ln()).filter(|gain| gain.is_finite()));
    }
    let mean = (gains.iter().sum::<f64>() / gains.len() as f64).exp();
    println!("geometric mean over the {} faults that both found: {mean:.1}", gains.len());
    Ok(())
}
