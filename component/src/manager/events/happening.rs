//! What events say.

use fsys::{EventErrorPayload as Error, EventPayload as Payload, EventType};

use crate::manager::prelude::*;

/// An event that carries no handle, and so is the same for each subscriber.
pub enum Happening {
    Discovered,
    Resolved,
    Started,
    Running(zx::Time),
    Stopped(Status),
    MarkedForDestruction,
    Destroyed,
    /// With the capability's name, if it is about one.
    Failed(EventType, Option<String>, Failure),
}

impl Happening {
    pub fn event_type(&self) -> EventType {
        match self {
            Self::Discovered => EventType::Discovered,
            Self::Resolved => EventType::Resolved,
            Self::Started => EventType::Started,
            Self::Running(_) => EventType::Running,
            Self::Stopped(_) => EventType::Stopped,
            Self::MarkedForDestruction => EventType::MarkedForDestruction,
            Self::Destroyed => EventType::Destroyed,
            Self::Failed(event_type, ..) => *event_type,
        }
    }

    pub fn name(&self) -> Option<&str> {
        if let Self::Failed(_, name, _) = self { name.as_deref() } else { None }
    }

    pub fn result(&self) -> fsys::EventResult {
        fsys::EventResult::Payload(match self {
            Self::Discovered => Payload::Discovered(Default::default()),
            Self::Resolved => Payload::Resolved(Default::default()),
            Self::Started => Payload::Started(Default::default()),
            Self::Running(since) => Payload::Running(fsys::RunningPayload {
                started_timestamp: Some(since.into_nanos()),
            }),
            Self::Stopped(status) => {
                Payload::Stopped(fsys::StoppedPayload { status: Some(*status) })
            }
            Self::MarkedForDestruction => Payload::MarkedForDestruction(Default::default()),
            Self::Destroyed => Payload::Destroyed(Default::default()),
            Self::Failed(event_type, name, Failure(cause)) => {
                return fsys::EventResult::Error(error(*event_type, name.clone(), cause));
            }
        })
    }
}

fn error(event_type: EventType, name: Option<String>, cause: &str) -> fsys::EventError {
    let payload = match event_type {
        EventType::CapabilityReady => Error::CapabilityReady(fsys::CapabilityReadyError { name }),
        EventType::CapabilityRequested => {
            Error::CapabilityRequested(fsys::CapabilityRequestedError { name })
        }
        EventType::CapabilityRouted => {
            Error::CapabilityRouted(fsys::CapabilityRoutedError { name })
        }
        EventType::Destroyed => Error::Destroyed(Default::default()),
        EventType::Discovered => Error::Discovered(Default::default()),
        EventType::MarkedForDestruction => Error::MarkedForDestruction(Default::default()),
        EventType::Resolved => Error::Resolved(Default::default()),
        EventType::Running => Error::Running(Default::default()),
        EventType::Started => Error::Started(Default::default()),
        EventType::Stopped => Error::Stopped(Default::default()),
    };
    let fits = |(at, it): &(usize, char)| {
        (at + it.len_utf8()) as u64 <= fsys::MAX_ERROR_DESCRIPTION_LENGTH
    };
    let description = cause.char_indices().take_while(fits).map(|(_, it)| it).collect();
    fsys::EventError { description: Some(description), error_payload: Some(payload) }
}
