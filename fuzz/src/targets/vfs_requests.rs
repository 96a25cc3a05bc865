//! Any requests of `fuchsia.io` and `fuchsia.io1`, to a host folder or a file system in memory.
//!
//! No connection reaches or changes what is outside the folder, a read-only one changes nothing at
//! all, and a server keeps nothing once its clients have gone.

use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ::fidl_compiler::ir::{Kind, Method, MethodKind, Program, Type};
use ::fidl_compiler::{ApiLevels, Source, compile};
use fidl::Header;
use fidl_bindings::fuchsia_io::{self as fio, Flags};
use fidl_bindings::fuchsia_io1 as fio1;
use zx::prelude::*;
use zx::{Channel, Handle, MessageBuf, ObjectType, Rights};

use super::choices::Choices;
use super::messages::{self, Supplier};
use super::{Scratch, Target, random_seeds};

pub const TARGET: Target =
    Target { name: "vfs_requests", seeds, run, most_mebibytes: 64, brief_runs: 500 };

/// Deeper than one path can climb, and a run ends at the first step out.
const OUTSIDE: &str = "1/2/3/4/5/6";
const MOST_REQUESTS: usize = 64;

/// `up` and `away` are links that lead out. The last two are the escapes of a slash and of 0x80.
const NAMES: [&str; 16] = [
    "d",
    "d",
    "f",
    "f",
    "new",
    "new",
    ".",
    ".",
    "..",
    "",
    "up",
    "away",
    "outside",
    "user.\0",
    "..\u{10ff2f}outside",
    "\u{10ff80}",
];

static LIBRARIES: LazyLock<Program> = LazyLock::new(|| {
    let sources = ["fuchsia.io", "fuchsia.io1"].into_iter().flat_map(Source::bundled);
    compile(sources.collect(), &ApiLevels::default()).unwrap()
});

/// Those that open something are there more than once, since all else depends on them.
static METHODS: LazyLock<Vec<&Method>> = LazyLock::new(|| {
    let mut methods = Vec::new();
    for id in LIBRARIES.libraries.iter().flat_map(|library| &library.declarations) {
        if let Kind::Protocol(protocol) = &LIBRARIES[*id].kind {
            let own = protocol.calls().filter(|method| method.owner == *id);
            methods.extend(own.flat_map(|it| vec![it; if it.name == "Open" { 24 } else { 1 }]));
        }
    }
    methods
});

fn seeds() -> Vec<Vec<u8>> {
    random_seeds(64, 300)
}

#[derive(Default)]
struct Client {
    is_of_host: bool,
    connections: Vec<Channel>,
    tokens: Vec<Handle>,
    /// The inodes that no connection may be to.
    forbidden: Vec<u64>,
    /// How many nodes have told their inodes.
    reached: usize,
}

fn run(input: &[u8], scratch: &Scratch) -> bool {
    let mut choices = Choices(input);
    let (server, (first, channel)) = (vfs::Server::new().unwrap(), Channel::create());
    let mut client = Client { connections: vec![first], ..Client::default() };
    let all = fio::PERM_READABLE | fio::PERM_WRITABLE | fio::PERM_EXECUTABLE;
    let mut guarded = Vec::new();
    match *choices.pick(&[None, Some(all), Some(all), Some(fio::PERM_READABLE)]) {
        None => server.serve_memory(all, channel),
        Some(rights) => {
            let root = plant_tree(scratch);
            guarded = vec![scratch.at(OUTSIDE), root.with_file_name("outside")];
            client.forbidden = guarded.iter().map(|it| it.metadata().unwrap().ino()).collect();
            client.is_of_host = true;
            if rights != all {
                guarded.extend([".", "d", "f", "d/f", "up"].map(|name| root.join(name)));
            }
            server.serve_host(fs::File::open(root).unwrap(), rights, channel).unwrap();
        }
    }
    let before = Vec::from_iter(guarded.iter().map(|path| describe(path)));
    for _ in 0..MOST_REQUESTS {
        if choices.is_spent() {
            break;
        }
        client.send_any(&mut choices);
        server.events().run_until_idle();
        client.read_replies();
    }
    assert_eq!(Vec::from_iter(guarded.iter().map(|path| describe(path))), before);

    let reached = client.reached;
    drop(client);
    server.events().run_until_idle();
    assert!(server.events().is_empty(), "the server is still waiting for something");
    reached > 0
}

fn plant_tree(scratch: &Scratch) -> PathBuf {
    let root = scratch.emptied(&format!("{OUTSIDE}/root"));
    let outside = root.with_file_name("outside");
    fs::create_dir(root.join("d")).unwrap();
    for file in [&outside, &root.join("f"), &root.join("d/f")] {
        fs::write(file, "contents").unwrap();
    }
    symlink("..", root.join("up")).unwrap();
    symlink(outside, root.join("away")).unwrap();
    root
}

/// All that a client could change about a node.
fn describe(path: &Path) -> String {
    let it = path.symlink_metadata().unwrap();
    let entries = it.is_dir().then(|| fs::read_dir(path).unwrap().count());
    let contents = it.is_file().then(|| fs::read(path).unwrap());
    let numbers = (it.ino(), it.mode(), it.uid(), it.gid(), it.nlink(), it.modified().unwrap());
    format!("{path:?} {numbers:?} {:?} {entries:?} {contents:?}", (it.ctime(), it.ctime_nsec()))
}

fn header(method: &Method) -> Vec<u8> {
    let txid = (method.kind == MethodKind::TwoWay).into();
    let method = fidl::Method { ordinal: method.ordinal, is_flexible: !method.is_strict };
    Header { txid, method }.to_bytes().into()
}

fn get_attr() -> &'static Method {
    METHODS.iter().find(|method| method.name == "GetAttr").unwrap()
}

impl Client {
    fn send_any(&mut self, choices: &mut Choices<'_>) {
        let (method, known) = (*choices.pick(&METHODS), self.connections.len());
        let connection = known - 1 - choices.below(known);
        let (body, mut handles) = method.request.map_or_else(Default::default, |payload| {
            messages::build(&LIBRARIES, &Type::named(payload), choices, self)
        });
        let mut bytes = [header(method), body].concat();
        // Damage could make a number that fills the host's disk.
        if !self.is_of_host && choices.below(16) == 1 {
            let place = choices.below(bytes.len());
            bytes[place] = choices.byte();
        }
        // A request of the wrong protocol ends a connection, so most go to a clone.
        let (clone, server_end) = Channel::create();
        let mut to = &self.connections[connection];
        if connection == 0 || choices.below(4) == 1 {
            let _ = fio::NodeProxy::new(to).clone(server_end.into());
            to = &clone;
        }
        let _ = to.write(&bytes, &mut handles);
        for new in &self.connections[known..] {
            let _ = new.write(&header(get_attr()), &mut []);
        }
        self.connections.push(clone);
    }

    fn read_replies(&mut self) {
        let mut message = MessageBuf::new();
        for connection in &self.connections {
            while connection.read(&mut message).is_ok() {
                let (bytes, handles) = message.split_mut();
                let is_event =
                    |it: &Handle| it.basic_info().unwrap().object_type == ObjectType::EVENT;
                self.tokens.extend(handles.drain(..).filter(is_event));
                // What a watcher is sent has no header.
                if let Ok((header, body)) = Header::split(bytes)
                    && header.method.ordinal == get_attr().ordinal
                    && let Ok(it) =
                        fidl::wire::decode::<fio1::NodeGetAttrResponse>(body, &mut vec![])
                {
                    assert!(!self.forbidden.contains(&it.attributes.id), "a connection got out");
                    self.reached += 1;
                }
            }
        }
        let first = self.connections.remove(0);
        self.connections.retain(|connection| !connection.is_closed().unwrap());
        self.connections.insert(0, first);
    }
}

impl Supplier for Client {
    fn text(&mut self, choices: &mut Choices<'_>) -> String {
        choices.path(&NAMES)
    }

    fn number(&mut self, choices: &mut Choices<'_>, name: &str, size: u32) -> u64 {
        let (old_rw, rw) = (0x3, (fio::PERM_READABLE | fio::PERM_WRITABLE).bits());
        let creates = Flags::FLAG_MAYBE_CREATE;
        let (file, folder) = (creates | Flags::PROTOCOL_FILE, creates | Flags::PROTOCOL_DIRECTORY);
        match (name, size) {
            ("flags", _) => {
                let rights = if size == 8 { [fio::PERM_READABLE.bits(), rw] } else { [1, old_rw] };
                let usual = choices.pick(&rights) | choices.pick(&[0, file.bits(), folder.bits()]);
                (0..choices.below(3)).fold(usual, |flags, _| flags ^ 1 << choices.below(41))
            }
            (_, 8) if self.is_of_host => choices.number() % (1 << 20),
            _ => choices.number(),
        }
    }

    fn handle(&mut self, choices: &mut Choices<'_>, subtype: u32) -> Handle {
        match ObjectType::from_raw(subtype) {
            ObjectType::CHANNEL => {
                let (ours, theirs) = Channel::create();
                self.connections.push(ours);
                theirs.into()
            }
            ObjectType::VMO => zx::Vmo::create(choices.number() % (1 << 20)).unwrap().into(),
            _ if self.tokens.is_empty() => zx::Event::create().into(),
            _ => choices.pick(&self.tokens).duplicate_handle(Rights::SAME_RIGHTS).unwrap(),
        }
    }
}
