//! A 64-byte request and its reply over iceoryx2, with both sides polling.
//!
//! Each process opens one side, after it has forked. A failure ends the benchmark.

use std::cell::RefCell;
use std::error::Error;
use std::ffi::{CStr, c_char};

use iceoryx2::port::client::Client;
use iceoryx2::port::server::Server;
use iceoryx2::prelude::*;

type Bytes = [u8; 64];
type Outcome<T> = Result<T, Box<dyn Error>>;

enum Side {
    Client(Client<ipc::Service, Bytes, (), Bytes, ()>),
    Server(Server<ipc::Service, Bytes, (), Bytes, ()>),
}

thread_local! {
    static SIDE: RefCell<Option<Side>> = const { RefCell::new(None) };
}

/// Opens a side of the service whose files are in `folder`.
///
/// # Safety
/// `folder` must be a C string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn peer_open(folder: *const c_char, is_server: bool) {
    // SAFETY: the caller's promise.
    let folder: &CStr = unsafe { CStr::from_ptr(folder) };
    SIDE.set(Some(open(folder, is_server).expect("iceoryx2 opens")));
}

/// Makes one call, or answers one.
#[unsafe(no_mangle)]
pub extern "C" fn peer_exchange() {
    SIDE.with_borrow(|side| exchange(side.as_ref().expect("a side is open")))
        .expect("iceoryx2 delivers");
}

/// Closes the side, which removes its shared memory.
#[unsafe(no_mangle)]
pub extern "C" fn peer_close() {
    SIDE.set(None);
}

fn open(folder: &CStr, is_server: bool) -> Outcome<Side> {
    set_log_level(LogLevel::Error);
    let mut config = Config::default();
    config.global.set_root_path(&Path::new(folder.to_bytes())?);
    let node = NodeBuilder::new()
        .config(&config)
        .signal_handling_mode(SignalHandlingMode::Disabled)
        .create::<ipc::Service>()?;
    let service = node
        .service_builder(&"echo".try_into()?)
        .request_response::<Bytes, Bytes>()
        .max_clients(1)
        .max_servers(1)
        .max_active_requests_per_client(1)
        .max_response_buffer_size(1)
        .open_or_create()?;
    Ok(if is_server {
        Side::Server(service.server_builder().create()?)
    } else {
        Side::Client(service.client_builder().create()?)
    })
}

fn exchange(side: &Side) -> Outcome<()> {
    match side {
        Side::Client(client) => {
            let pending = client.send_copy([0; 64])?;
            while pending.receive()?.is_none() {}
        }
        Side::Server(server) => loop {
            if let Some(request) = server.receive()? {
                break request.send_copy(*request)?;
            }
        },
    }
    Ok(())
}
