//! `AdvisoryLock`.

use std::ops::Range;

use fio::{AdvisoryLockRange, AdvisoryLockType, AdvisoryLockingAdvisoryLockResponder as Responder};

use super::{Connection, Protocol};
use crate::pacing::{self, has_room};
use crate::prelude::*;

/// One past the last offset that a file can have.
const END_OF_ANY_FILE: u64 = 1 << 63;

struct Attempt {
    /// Only the connection keeps it alive, so that a client that leaves takes no lock afterwards.
    locker: Weak<dyn Locker>,
    kind: AdvisoryLockType,
    range: Option<Range<u64>>,
}

impl Attempt {
    fn make(&self) -> Result<()> {
        self.locker.upgrade().ok_or(Status::CANCELED)?.try_lock(self.kind, self.range.clone())
    }
}

impl Connection {
    pub(super) fn lock(
        &mut self,
        request: &fio::AdvisoryLockRequest,
        responder: Responder,
    ) -> fidl::Result<()> {
        let attempt = match self.prepare(request) {
            Ok(attempt) => attempt,
            Err(status) => return responder.send(Err(status)),
        };
        match attempt.make() {
            Err(Status::SHOULD_WAIT) if request.wait == Some(true) => {}
            Err(Status::SHOULD_WAIT) => return responder.send(Err(Status::BAD_STATE)),
            outcome => return responder.send(outcome),
        }
        let (control, mut responder) = (responder.control().clone(), Some(responder));
        pacing::retry(self.volume.server.events(), move || {
            let is_full = control.with_channel(has_room) == Some(false);
            let outcome = if is_full { Err(Status::SHOULD_WAIT) } else { attempt.make() };
            let answered = responder.take_if(|_| outcome != Err(Status::SHOULD_WAIT));
            answered.map(|responder| responder.send(outcome)).is_some()
        });
        Ok(())
    }

    fn prepare(&mut self, request: &fio::AdvisoryLockRequest) -> Result<Attempt> {
        let kind = request.type_.ok_or(Status::INVALID_ARGS)?;
        let access = self.rights.access();
        let is_allowed = match (kind, &request.range) {
            (AdvisoryLockType::Unlock, _) => true,
            // As with `flock`, which programs call on whatever they have open.
            (_, None) => access != Access::None || self.protocol == Protocol::Directory,
            (AdvisoryLockType::Read, _) => self.rights.allow(Operations::READ_BYTES),
            (AdvisoryLockType::Write, _) => self.rights.allow(Operations::WRITE_BYTES),
        };
        require(is_allowed, Status::ACCESS_DENIED)?;
        let range = request.range.as_ref().map(|range| self.bounds(range)).transpose()?;
        let locker = self.locker.take().map_or_else(|| self.node.locker(access), Ok)?;
        Ok(Attempt { locker: Rc::downgrade(self.locker.insert(locker)), kind, range })
    }

    fn bounds(&self, range: &AdvisoryLockRange) -> Result<Range<u64>> {
        let file = self.file.as_ref().ok_or(Status::NOT_SUPPORTED)?;
        let anchor = file.locate(range.origin, range.offset)?;
        if range.length == 0 {
            return Ok(anchor..END_OF_ANY_FILE);
        }
        let other = anchor.checked_add_signed(range.length).filter(|end| *end <= END_OF_ANY_FILE);
        other.map(|other| anchor.min(other)..anchor.max(other)).ok_or(Status::INVALID_ARGS)
    }
}
