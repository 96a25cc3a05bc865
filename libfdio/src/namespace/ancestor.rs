//! The directories above a bind that the host does not have.

use super::{Namespace, filter, path};
use crate::descriptor::{Place, Volume};
use crate::object::{Entry, attributes};
use crate::prelude::*;

/// A directory that exists only because something is bound below it.
pub struct Ancestor {
    pub(super) namespace: Arc<Namespace>,
    pub(super) path: Vec<u8>,
}

impl Ancestor {
    pub fn open(namespace: &Arc<Namespace>, path: &[u8]) -> Arc<Io> {
        let place = Place::new(namespace, path.to_vec(), Volume::default());
        let ancestor = Self { namespace: namespace.clone(), path: path.to_vec() };
        Io::opened(Box::new(ancestor), libc::O_RDONLY, Some(place))
    }
}

impl Object for Ancestor {
    fn entries(&self) -> Vec<Entry> {
        let mut entries = vec![Entry::directory(b".")];
        for mount in self.namespace.mounts() {
            let Some(rest) = path::below(&mount.path, &self.path) else { continue };
            let Some(name) = path::names(rest).next() else { continue };
            if entries.iter().all(|entry| entry.name != name) {
                let kind =
                    if name == rest && mount.is_local() { libc::DT_UNKNOWN } else { libc::DT_DIR };
                entries.push(Entry { kind, ..Entry::directory(name) });
            }
        }
        entries
    }

    fn attributes(&self) -> Result<fio::NodeAttributes2> {
        let mut all = attributes::with_mode(libc::S_IFDIR | 0o555);
        all.immutable_attributes.id = Some(filter::hash(&self.path).into());
        Ok(all)
    }

    fn object_type(&self) -> zxio_object_type_t {
        ZXIO_OBJECT_TYPE_DIR
    }
}
