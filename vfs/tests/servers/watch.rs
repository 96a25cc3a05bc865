use std::collections::{BTreeSet, VecDeque};

use fio1::{WATCH_MASK_ADDED, WATCH_MASK_ALL, WATCH_MASK_DELETED, WATCH_MASK_REMOVED};

use crate::support::*;

on_both!(
    a_watcher_sees_the_entries_and_then_each_change,
    the_mask_chooses_the_events,
    bad_watches_are_refused,
    a_watcher_that_lags_misses_nothing,
);

/// Gives each event as a sign and a name: `=` exists, `|` idle, `+` added, `-` removed, `x` deleted.
pub struct Events {
    pub end: End,
    ready: VecDeque<String>,
}

impl Events {
    pub fn of(directory: &End, mask: u32) -> Self {
        let (end, server) = End::pair();
        assert_eq!(directory.old_directory().watch(mask, 0, server), Ok(Status::OK));
        Self { end, ready: VecDeque::new() }
    }

    pub fn next(&mut self) -> String {
        if self.ready.is_empty() {
            let mut message = zx::MessageBuf::new();
            self.end.0.wait_handle(zx::Signals::CHANNEL_READABLE, deadline()).unwrap();
            self.end.0.read(&mut message).unwrap();
            let mut rest = message.bytes();
            assert!(rest.len() <= 8192);
            while let [event, length, tail @ ..] = rest {
                let (name, tail) = tail.split_at((*length).into());
                self.ready.push_back(format!(
                    "{}{}",
                    b"x+-=|"[*event as usize] as char,
                    name.escape_ascii()
                ));
                rest = tail;
            }
        }
        self.ready.pop_front().unwrap()
    }

    #[track_caller]
    pub fn expect(&mut self, events: &str) {
        assert_eq!(events.split(' ').map(|_| self.next()).collect::<Vec<_>>().join(" "), events);
    }

    #[track_caller]
    fn expect_none(&mut self) {
        assert_eq!(self.ready.pop_front(), None);
        assert_eq!(self.end.0.read(&mut zx::MessageBuf::new()), Err(Status::SHOULD_WAIT));
    }
}

fn a_watcher_sees_the_entries_and_then_each_change(root: &End) {
    let folder = root.mkdir("folder");
    folder.put("old", b"");
    let mut events = Events::of(&root.open("folder", R).unwrap(), WATCH_MASK_ALL);
    events.expect("=. =old |");
    folder.put("new", b"written");
    folder.mkdir("sub").put("below", b"");
    folder.link("new", &folder, "twin");
    events.expect("+new +sub +twin");
    folder.rename("old", &folder, "new");
    events.expect("-old -new +new");
    folder.rename("sub", root, "sub");
    folder.unlink("new");
    folder.unlink("twin");
    root.rename("folder", &root.open("sub", RW).unwrap(), "moved");
    events.expect("-sub -new -twin");
    events.expect_none();
    assert_eq!(root.old_directory().unlink("sub/moved"), Ok(Status::OK));
    events.expect("x.");
    events.expect_none();
}

fn the_mask_chooses_the_events(root: &End) {
    let folder = root.mkdir("folder");
    let masks = [WATCH_MASK_ADDED, WATCH_MASK_REMOVED, WATCH_MASK_DELETED, fio1::WATCH_MASK_IDLE];
    let watchers = masks.map(|mask| Events::of(&folder, mask));
    drop(Events::of(&folder, WATCH_MASK_ALL));
    folder.put("file", b"");
    folder.unlink("file");
    root.mkdir("usurper");
    assert_eq!(root.rename("usurper", root, "folder"), Status::OK);
    for (mut events, expected) in watchers.into_iter().zip(["+file", "-file", "x.", "|"]) {
        events.expect(expected);
        events.expect_none();
    }
}

fn bad_watches_are_refused(root: &End) {
    let blind = root.open(".", Flags::PERM_TRAVERSE).unwrap();
    for (end, mask, options, expected) in [
        (root, 32, 0, Status::INVALID_ARGS),
        (root, WATCH_MASK_ALL, 1, Status::INVALID_ARGS),
        (&blind, WATCH_MASK_ALL, 0, Status::BAD_HANDLE),
    ] {
        let (watcher, server) = End::pair();
        assert_eq!(end.old_directory().watch(mask, options, server), Ok(expected));
        watcher.await_closing();
    }
}

fn a_watcher_that_lags_misses_nothing(root: &End) {
    let file = root.put("file", b"");
    let mut events = Events::of(root, WATCH_MASK_ADDED);
    for index in 0..4000 {
        file.file().link_into(root.token().into(), &index.to_string()).unwrap().unwrap();
    }
    (0..4000).for_each(|index| assert_eq!(events.next(), format!("+{index}")));
    let mut late = Events::of(root, WATCH_MASK_ALL);
    let existing = std::iter::repeat_with(|| late.next()).take_while(|event| event != "|");
    assert_eq!(existing.collect::<BTreeSet<_>>().len(), 4002);
}

#[test]
fn changes_from_outside_are_seen() {
    let host = Folder::new();
    fs::create_dir(host.at("watched")).unwrap();
    let mut events = Events::of(&host.serve("watched"), WATCH_MASK_ALL);
    events.expect("=. |");
    fs::write(host.at("watched/a"), "").unwrap();
    events.expect("+a");
    fs::rename(host.at("watched/a"), host.at("watched/b")).unwrap();
    fs::rename(host.at("watched/b"), host.at("b")).unwrap();
    events.expect("-a +b -b");
    fs::remove_dir(host.at("watched")).unwrap();
    events.expect("x.");
}

#[test]
fn a_watcher_catches_up_when_the_host_drops_events() {
    let Ok(Ok(capacity @ ..=20_000)) = fs::read_to_string("/proc/sys/fs/inotify/max_queued_events")
        .map(|it| it.trim().parse::<u32>())
    else {
        return;
    };
    let (host, (root, channel)) = (Folder::new(), End::pair());
    let (fd, (sender, receiver)) = (fs::File::open(&host.0).unwrap(), std::sync::mpsc::channel());
    std::thread::spawn(move || {
        let server = Server::new().unwrap();
        sender.send(server.inbox().unwrap()).unwrap();
        server.run();
    });
    let inbox = receiver.recv().unwrap();
    inbox.serve_host(fd, R, channel).unwrap();
    fs::write(host.at("a"), "").unwrap();
    let mut events = Events::of(&root, WATCH_MASK_ADDED);
    let [a, b, last] = ["a", "b", "last"].map(|name| host.at(name));
    // On the server's own thread, which so cannot read the queue meanwhile.
    let flood = move |_: &Server| {
        (0..capacity / 4 + 9).for_each(|_| fs::rename(&a, &b).and(fs::rename(&b, &a)).unwrap());
        fs::write(last, "").unwrap();
    };
    inbox.post(flood).unwrap();
    while events.next() != "+last" {}
}
