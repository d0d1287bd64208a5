//! The requests that it takes to find each planted fault of the two plain checkers of `pts`, with and without the
//! selection of cases that slow kernels get. It counts and does not time, so every machine gives the same figures.

use crate::{Outcome, SEEDS, judged, median};
use lemmafuzz::CALCULI;
use lemmafuzz_base::{Choices, Greeting, Question};
use lemmafuzz_campaign::kernel::{Capabilities, Connection, Connector, Pool, Reply, Wait};
use lemmafuzz_campaign::{DEFAULT_SIZE, Error, Fault, KernelChoice, Role, Stop, SystemChoice};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A search gives up after this many cases.
const CASES: u64 = 30_000;

/// The faults from this one on are in the kernel with closures, and may take a median of so many requests.
const FIRST_WITH_CLOSURES: &str = "binders-matched-by-name";
const MOST_REQUESTS: f64 = 500.0;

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

/// The median over the seeds of the requests up to the first case that fails.
fn requests_to_find(fault: &Fault, slow: bool) -> Result<f64, Error> {
    let pts = CALCULI.calculus("pts")?;
    let pool = (pts.pool)(&KernelChoice::faults(fault.name))?;
    let kernel = KernelChoice::External(Pool::new(Planted { pool, slow }));
    let system = SystemChoice::Named(fault.system.to_owned());
    let target = pts.target(&system, &kernel.into())?;
    let all = target.properties();
    let properties =
        Vec::from_iter((0..all.len()).filter(|&index| all[index].role == Role::Kernel));
    let search = |seed: u64| {
        let before = REQUESTS.load(Relaxed);
        for number in seed * CASES..(seed + 1) * CASES {
            let drawn = target.draw(Choices::seeded(number), DEFAULT_SIZE, number % 2 == 1);
            let outcomes = drawn.map_or(Ok(Vec::new()), |sample| sample.test(&properties))?;
            if outcomes.iter().any(|it| matches!(it, Err(Stop::Failed(_)))) {
                return Ok((REQUESTS.load(Relaxed) - before) as f64);
            }
        }
        Ok(f64::INFINITY)
    };
    Ok(median((1..=SEEDS).map(search).collect::<Result<Vec<_>, Error>>()?))
}

pub fn report(_: &[String]) -> Outcome {
    println!("| Fault | Requests | With selection |");
    println!("| --- | --: | --: |");
    let mut faults = CALCULI.faults();
    faults.retain(|fault| fault.calculus == "pts" && fault.system != "stlc");
    let mut rows = Vec::new();
    for fault in &faults {
        let [plain, selected] = [requests_to_find(fault, false)?, requests_to_find(fault, true)?];
        println!("| `{}` | {plain} | {selected} |", fault.name);
        rows.push((fault.name, [plain, selected]));
    }
    let gains = rows.iter().map(|(_, [plain, selected])| (plain / selected).ln());
    let gain = (gains.sum::<f64>() / rows.len() as f64).exp();
    println!("\n- Selection divides the requests by {gain:.1}, as a geometric mean");
    let with_closures = rows.iter().skip_while(|(name, _)| *name != FIRST_WITH_CLOSURES);
    let most = with_closures.flat_map(|(_, medians)| *medians).reduce(f64::max);
    let most = most.ok_or("the kernel with closures has no fault")?;
    let figure = format!("Each fault of the kernel with closures takes at most {most} requests");
    judged(figure, &MOST_REQUESTS.to_string(), most <= MOST_REQUESTS);
    Ok(())
}
