//! The running instances of a kernel.

use super::{Capabilities, Connection, Connector, History};
use crate::Error;
use lemmafuzz_base::Greeting;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The instances of a kernel that wait for work. There are never more than there are jobs, and they serve every system.
pub struct Pool {
    connector: Box<dyn Connector>,
    idle: Mutex<Vec<Instance>>,
}

pub(super) struct Instance {
    pub connection: Box<dyn Connection>,
    pub history: History,
}

impl Pool {
    /// A pool with no instance running yet.
    pub fn new(connector: impl Connector + 'static) -> Arc<Self> {
        Arc::new(Self { connector: Box::new(connector), idle: Mutex::default() })
    }

    /// The kind of kernel.
    pub fn connector(&self) -> &dyn Connector {
        &*self.connector
    }

    /// What the kernel can be asked in this system.
    pub fn greet(&self, greeting: &Greeting) -> Result<Capabilities, Error> {
        let mut instance = self.take()?;
        let capabilities = instance.connection.greet(greeting)?;
        self.put_back(instance);
        Ok(capabilities)
    }

    pub(super) fn start(&self) -> Result<Instance, Error> {
        Ok(Instance { connection: self.connector.connect()?, history: History::default() })
    }

    pub(super) fn take(&self) -> Result<Instance, Error> {
        let idle = self.idle().pop();
        idle.map_or_else(|| self.start(), Ok)
    }

    pub(super) fn put_back(&self, instance: Instance) {
        self.idle().push(instance);
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Instance>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
