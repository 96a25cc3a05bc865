//! `StorageAdmin`.

use fsys::StorageAdminRequest;

use crate::manager::channels::send_open;
use crate::manager::folders::READ_WRITE;
use crate::manager::prelude::*;
use crate::manager::storage::Store;

impl Manager {
    pub fn serve_storage_admin(&'static self, declarer: Instance, store: Store, channel: Channel) {
        self.serve::<fsys::StorageAdminMarker, _>(channel, move |request| {
            self.answer_storage_admin(declarer.clone(), store.clone(), request)
        });
    }

    async fn answer_storage_admin(
        &'static self,
        declarer: Instance,
        store: Store,
        request: StorageAdminRequest,
    ) -> fidl::Result<()> {
        match request {
            StorageAdminRequest::OpenComponentStorage { relative_moniker, flags, mode, object } => {
                let folder = self.find_folder(&declarer, &store, &relative_moniker).await;
                match folder.and_then(|folder| folder.connect(".", READ_WRITE)) {
                    Ok(folder) => open_with_older_flags(&folder, flags, mode, object.into()),
                    Err(status) => refuse_with_older_flags(object.into(), flags, status),
                }
                Ok(())
            }
            StorageAdminRequest::DeleteComponentStorage { relative_moniker, responder } => {
                responder.send(match self.find_folder(&declarer, &store, &relative_moniker).await {
                    Ok(folder) => self.empty(&folder).await.map_err(|failure| {
                        failure.because(format!("cannot delete {relative_moniker}")).log(&declarer);
                        ComponentError::Internal
                    }),
                    Err(Status::INVALID_ARGS) => Err(ComponentError::InvalidArguments),
                    Err(Status::NOT_FOUND) => Err(ComponentError::InstanceNotFound),
                    Err(_) => Err(ComponentError::Internal),
                })
            }
        }
    }

    async fn find_folder(
        &'static self,
        declarer: &Instance,
        store: &Store,
        moniker: &str,
    ) -> Result<Opener, Status> {
        let descent = ChildName::parse_descent(moniker).ok_or(Status::INVALID_ARGS)?;
        let path = [declarer.path(), descent.iter().collect()].concat();
        let backing = self.open_backing(store).await.map_err(|failure| {
            failure.because(builtin::STORAGE_ADMIN).log(declarer);
            Status::UNAVAILABLE
        })?;
        self.descend(&backing, &store.data_folder(&path), false).await
    }
}

/// Only the older protocol has `OnOpen`, but only today's is sure to be served.
fn open_with_older_flags(folder: &Channel, flags: u32, mode: u32, object: Channel) {
    let plain = fio1::OPEN_RIGHT_READABLE | fio1::OPEN_RIGHT_WRITABLE | fio1::OPEN_FLAG_DIRECTORY;
    if flags & !plain != 0 {
        // A failure closes `object`.
        let _ = fio1::DirectoryProxy::new(folder).open(flags, mode, ".", object.into());
        return;
    }
    let right = |older, newer| if flags & older != 0 { newer } else { Flags::empty() };
    let rights = right(fio1::OPEN_RIGHT_READABLE, fio::PERM_READABLE)
        | right(fio1::OPEN_RIGHT_WRITABLE, fio::PERM_WRITABLE);
    send_open(folder, ".", rights | Flags::PROTOCOL_DIRECTORY, object);
}

fn refuse_with_older_flags(object: Channel, flags: u32, status: Status) {
    if flags & fio1::OPEN_FLAG_DESCRIBE != 0 && vfs::pacing::has_room(&object) {
        // If the client has gone, nobody needs to be told.
        let _ = fio1::NodeEvent::OnOpen { s: status, info: None }.send(&object);
    }
    refuse(object, status);
}
