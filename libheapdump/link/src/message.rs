//! What programs tell the collector. A message is a pid, perhaps a name, and handles.

use zx::{Channel, Duration, Handle, HandleBased, Peered, Process, Rights, Status, Vmo};

/// Far enough below a channel's limit that no number of writers can get from here to there at once.
const MOST_UNREAD: u32 = 256;
const LONGEST_NAME: usize = 64;

/// All that describes one program's heap.
pub struct Vmos {
    pub allocations: Vmo,
    pub resources: Vmo,
    pub ledger: Vmo,
}

pub enum Message {
    /// A program has begun to record. It takes the place of any that its process ran before.
    Started { pid: i32, process: Process, vmos: Vmos },
    /// The program asks for a profile of this snapshot of its allocations.
    Snapshot { pid: i32, name: Vec<u8>, allocations: Vmo },
}

impl Vmos {
    pub fn duplicate(&self) -> Result<Self, Status> {
        Ok(Self {
            allocations: self.allocations.duplicate_handle(Rights::SAME_RIGHTS)?,
            resources: self.resources.duplicate_handle(Rights::SAME_RIGHTS)?,
            ledger: self.ledger.duplicate_handle(Rights::SAME_RIGHTS)?,
        })
    }

    /// The allocations at one instant. Writers had better be kept out through the ledger.
    pub fn snapshot(&self) -> Result<Vmo, Status> {
        let options = zx::VmoChildOptions::SNAPSHOT | zx::VmoChildOptions::NO_WRITE;
        self.allocations.create_child(options, 0, self.allocations.get_size()?)
    }
}

impl Message {
    /// Waits if the collector is far behind, since overfilling its channel would end the program.
    pub fn send(self, inbox: &Channel) -> Result<(), Status> {
        let (pid, mut name, mut handles): (_, _, Vec<Handle>) = match self {
            Self::Started { pid, process, vmos: Vmos { allocations, resources, ledger } } => (
                pid,
                vec![],
                vec![process.into(), allocations.into(), resources.into(), ledger.into()],
            ),
            Self::Snapshot { pid, name, allocations } => (pid, name, vec![allocations.into()]),
        };
        while inbox.backlog()? > MOST_UNREAD && !inbox.is_closed()? {
            Duration::from_millis(1).sleep();
        }
        name.truncate(LONGEST_NAME);
        inbox.write(&[&pid.to_ne_bytes(), &name[..]].concat(), &mut handles)
    }

    /// Fails with `SHOULD_WAIT` if there is none.
    pub fn receive(channel: &Channel) -> Result<Self, Status> {
        let (mut bytes, mut handles) = (Vec::new(), Vec::new());
        channel.read_split(&mut bytes, &mut handles)?;
        let (pid, name) = bytes.split_first_chunk().ok_or(Status::IO_INVALID)?;
        let pid = i32::from_ne_bytes(*pid);
        match &mut handles[..] {
            [process, allocations, resources, ledger] => {
                let [allocations, resources, ledger] =
                    [allocations, resources, ledger].map(|vmo| vmo.take().into());
                let vmos = Vmos { allocations, resources, ledger };
                Ok(Self::Started { pid, process: process.take().into(), vmos })
            }
            [vmo] => Ok(Self::Snapshot { pid, name: name.into(), allocations: vmo.take().into() }),
            _ => Err(Status::IO_INVALID),
        }
    }
}
