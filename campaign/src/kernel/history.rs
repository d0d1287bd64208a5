//! The questions that one instance of a kernel has answered, for failures that depend on them.

use lemmafuzz_base::Question;
use std::collections::VecDeque;
use std::sync::Arc;

/// Questions are kept in shared blocks of this many, so that a copy of a long history is cheap.
const BLOCK: usize = 64;

/// The latest questions, oldest first.
#[derive(Clone, Default)]
pub struct History(VecDeque<Arc<Vec<Arc<dyn Question>>>>);

impl History {
    /// Adds a question, and forgets old ones as long as `limit` remain.
    pub(super) fn push(&mut self, question: Arc<dyn Question>, limit: usize) {
        match self.0.back_mut().filter(|block| block.len() < BLOCK) {
            Some(block) => Arc::make_mut(block).push(question),
            None => self.0.push_back(Arc::new(vec![question])),
        }
        if self.0.len() > 1 + limit.div_ceil(BLOCK) {
            self.0.pop_front();
        }
    }

    /// The questions, oldest first.
    pub fn questions(&self) -> Vec<Arc<dyn Question>> {
        self.0.iter().flat_map(|block| block.iter().cloned()).collect()
    }
}
