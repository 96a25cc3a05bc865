//! What a test does as a component.

#![allow(unsafe_code)]

use std::ffi::CString;
use std::rc::Rc;
use std::{env, process};

use fidl::{Discoverable, Protocol, ServerEnd};
use fidl_bindings::fuchsia_process_lifecycle::{LifecycleMarker, LifecycleRequest};
use vfs::{Node, Server, pseudo};

use crate::prelude::*;

#[link(name = "fdio")]
unsafe extern "C" {}

/// If this process is to take `part`, does so and exits.
pub fn act(part: &str, play: impl FnOnce()) {
    if env::var("PART").as_deref() == Ok(part) {
        play();
        process::exit(0);
    }
}

pub fn act_common_parts() {
    act("server", || {
        println!("serving");
        serve(vec![("svc/test.Name", answering(process::id().to_string()))], |_| ());
    });
    act("deaf", || {
        println!("deaf as {}", process::id());
        hang();
    });
    assert!(env::var("PART").is_err(), "the test has no such part");
}

pub fn hang() -> ! {
    loop {
        std::thread::park();
    }
}

/// Serves the outgoing directory until the component is told to stop.
pub fn serve(entries: Vec<(&str, Rc<dyn Node>)>, prepare: impl FnOnce(&Server)) {
    let (server, root) = (Server::new().unwrap(), pseudo::Directory::new());
    entries.into_iter().for_each(|(path, node)| root.add(path, node).unwrap());
    let outgoing = zx::take_startup_handle(zx::sys::PA_DIRECTORY_REQUEST).unwrap();
    server.serve(root, ALL_RIGHTS, outgoing.into());
    if let Some(lifecycle) = zx::take_startup_handle(zx::sys::PA_LIFECYCLE) {
        let events = server.events().clone();
        server.events().serve(ServerEnd::<LifecycleMarker>::from(lifecycle), move |request, _| {
            let LifecycleRequest::Stop {} = request;
            events.quit();
            Ok(())
        });
    }
    prepare(&server);
    server.events().run();
}

pub const ALL_RIGHTS: fio::Flags =
    fio::PERM_READABLE.union(fio::PERM_WRITABLE).union(fio::PERM_EXECUTABLE);

/// A service that writes `text` to each connection.
pub fn answering(text: String) -> Rc<dyn Node> {
    pseudo::Service::new(move |channel| _ = channel.write(text.as_bytes(), &mut []))
}

/// A service that gives each connection a thread.
pub fn serving<P: Protocol>(handler: fn(P::Request) -> fidl::Result<()>) -> Rc<dyn Node> {
    pseudo::Service::new(move |channel| {
        std::thread::spawn(move || Requests::<P>::new(channel).try_for_each(handler));
    })
}

/// The requests that come on a channel.
pub struct Requests<P: Protocol>(
    fidl::EventLoop,
    std::sync::mpsc::Receiver<P::Request>,
    fidl::Control,
);

impl<P: Protocol> Requests<P> {
    pub fn new(channel: Channel) -> Self {
        let (events, (sender, receiver)) =
            (fidl::EventLoop::new().unwrap(), std::sync::mpsc::channel());
        let control = events
            .serve(ServerEnd::<P>::new(channel), move |request, _| Ok(_ = sender.send(request)));
        Self(events, receiver, control)
    }

    pub fn close_with_epitaph(self, status: Status) {
        self.2.shutdown_with_epitaph(status);
    }
}

impl<P: Protocol> Iterator for Requests<P> {
    type Item = P::Request;

    fn next(&mut self) -> Option<P::Request> {
        let mut next = None;
        self.0.run_until(|| {
            next = self.1.try_recv().ok();
            next.is_some() || self.0.is_empty()
        });
        next
    }
}

pub fn open(path: &str) -> Channel {
    let ((client, server), path) = (Channel::create(), CString::new(path).unwrap());
    // SAFETY: the path is a C string, and the handle is given away.
    zx::ok(unsafe { fdio_abi::fdio_service_connect(path.as_ptr(), server.into_raw()) }).unwrap();
    client
}

pub fn open_at(directory: &Channel, path: &str) -> Channel {
    let (client, server) = Channel::create();
    let directory = fio::DirectoryProxy::new(directory);
    directory.open(path, fio::Flags::PROTOCOL_SERVICE, &Default::default(), server).unwrap();
    client
}

pub fn connect<P: Discoverable>() -> P::Proxy {
    open(&format!("/svc/{}", P::PROTOCOL_NAME)).into()
}

/// The first message on `channel` as text, or its epitaph.
pub fn hear(channel: Channel) -> Result<String, Status> {
    channel.wait_handle(
        Signals::CHANNEL_READABLE | Signals::CHANNEL_PEER_CLOSED,
        zx::Time::INFINITE,
    )?;
    let mut bytes = Vec::new();
    channel.read_split(&mut bytes, &mut Vec::new())?;
    match bytes.get(8..20) {
        Some(&[0xff, 0xff, .., a, b, c, d]) => {
            Err(Status::from_raw(i32::from_le_bytes([a, b, c, d])))
        }
        _ => Ok(String::from_utf8(bytes).unwrap()),
    }
}

pub fn await_closed(channel: &Channel) {
    channel.wait_handle(Signals::CHANNEL_PEER_CLOSED, zx::Time::INFINITE).unwrap();
}

pub fn wait_until(holds: impl Fn() -> bool) {
    let deadline = zx::Time::after(60.seconds());
    while !holds() {
        assert!(zx::Time::get_monotonic() < deadline);
        2.millis().sleep();
    }
}

/// The component's own realm. A child is named as `NAME` or `COLLECTION:NAME`.
pub struct Children(pub fsys::RealmProxy);

pub fn child_ref(child: &str) -> fsys::ChildRef {
    let (collection, name) =
        child.split_once(':').map_or((None, child), |(it, name)| (Some(it), name));
    fsys::ChildRef { name: name.into(), collection: collection.map(Into::into) }
}

pub fn child_decl(name: &str, url: &str) -> fsys::ChildDecl {
    let startup = Some(fsys::StartupMode::Lazy);
    fsys::ChildDecl { name: Some(name.into()), url: Some(url.into()), startup, environment: None }
}

impl Children {
    pub fn connect() -> Self {
        Self(connect::<fsys::RealmMarker>())
    }

    pub fn create(&self, child: &str, url: &str) -> Result<(), Error> {
        let (collection, name) = child.split_once(':').unwrap();
        self.0
            .create_child(&fsys::CollectionRef { name: collection.into() }, &child_decl(name, url))
            .unwrap()
    }

    pub fn bind(&self, child: &str) -> Result<Channel, Error> {
        let (exposed, server) = Channel::create();
        self.0.bind_child(&child_ref(child), server.into()).unwrap().map(|()| exposed)
    }

    /// Starts a child, and waits for it to stop.
    pub fn run(&self, child: &str) {
        await_closed(&self.bind(child).unwrap());
    }

    pub fn destroy(&self, child: &str) -> Result<(), Error> {
        self.0.destroy_child(&child_ref(child)).unwrap()
    }

    pub fn list(&self, collection: &str) -> Result<Vec<String>, Error> {
        let (iterator, server) = Channel::create();
        self.0
            .list_children(&fsys::CollectionRef { name: collection.into() }, server.into())
            .unwrap()?;
        let iterator = fsys::ChildIteratorProxy::new(iterator);
        let batches =
            std::iter::repeat_with(|| iterator.next().unwrap()).take_while(|it| !it.is_empty());
        Ok(batches.flatten().map(|child| child.name).collect())
    }
}
