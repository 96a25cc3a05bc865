use std::process::Command;

use vfs::pseudo::{Directory, Remote};

use crate::support::*;

on_both!(
    a_client_that_reads_no_replies_holds_up_only_itself,
    thousands_of_connections_may_end_at_once
);

fn a_client_that_reads_no_replies_holds_up_only_itself(root: &End) {
    // The request as it goes over the wire, with a transaction id that no call waits for.
    let ((recorder, tap), mut request) = (End::pair(), zx::MessageBuf::new());
    recorder.file().with_deadline(zx::Time::INFINITE_PAST).write(b"x").unwrap_err();
    tap.read(&mut request).unwrap();
    let request = [&[1, 0, 0, 0], &request.bytes()[4..]].concat();

    let (file, observer) = (root.put("file", b""), root.open("file", R).unwrap());
    let size = || observer.attributes().1.content_size.unwrap();
    for goal in [3000, 3490] {
        (0..3000).for_each(|_| file.0.write(&request, &mut []).unwrap());
        while size() < goal {}
    }
    (0..10).for_each(|_| assert_eq!(size(), 3490));
    for _ in 0..6000 {
        file.0.wait_handle(zx::Signals::CHANNEL_READABLE, deadline()).unwrap();
        file.0.read(&mut zx::MessageBuf::new()).unwrap();
    }
    assert_eq!(size(), 6000);
}

fn thousands_of_connections_may_end_at_once(root: &End) {
    root.put("file", b"");
    let open_many = || (0..5000).map(|_| root.open("file", R).unwrap()).collect::<Vec<_>>();
    drop(open_many());
    let many = open_many();
    assert_eq!(root.old_directory().unmount(), Ok(Status::OK));
    many.iter().for_each(End::await_closing);
}

#[test]
fn a_remote_that_reads_nothing_gets_only_so_many_requests() {
    let (_stuck, remote) = Channel::create();
    let root = serve(|_| {
        let root = Directory::new();
        root.add("stuck", Remote::new(remote)).unwrap();
        root
    });
    for _ in 0..4 {
        (0..1000).for_each(|_| drop(root.send_open("stuck/x", R, &Default::default())));
        assert_eq!(root.names(), ["stuck"]);
    }
    assert_eq!(root.try_open("stuck/x", R), Status::NO_RESOURCES);
}

/// The limit is the whole process's, so the test runs itself again.
#[test]
fn connections_outnumber_descriptors() {
    if std::env::var_os("UNDER_LOW_LIMIT").is_none() {
        let mut again = Command::new(std::env::current_exe().unwrap());
        let output = again
            .arg("connections_outnumber_descriptors")
            .env("UNDER_LOW_LIMIT", "1")
            .output()
            .unwrap();
        return assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    }
    let limit = rustix::process::Rlimit { current: Some(100), maximum: Some(100) };
    rustix::process::setrlimit(rustix::process::Resource::Nofile, limit).unwrap();
    let host = Folder::new();
    let root = host.serve(".");
    let folder = root.mkdir("folder");
    let files: Vec<_> = (0..2000)
        .map(|index| folder.put(&index.to_string(), index.to_string().as_bytes()))
        .collect();
    assert_eq!(root.rename("folder", &root, "renamed"), Status::OK);
    assert_eq!(folder.unlink("0"), Status::OK);
    assert_eq!(folder.rename("1", &folder, "2"), Status::OK);
    // A file that takes the place of one that is open is not mistaken for it.
    fs::rename(host.at("renamed/3"), host.at("gone")).unwrap();
    fs::write(host.at("renamed/3"), "impostor").unwrap();
    assert_eq!(files[3].file().read(9), Ok(Err(Status::NOT_FOUND)));
    let _found = root.open("gone", R).unwrap();
    for (index, file) in files.iter().enumerate() {
        assert_eq!(
            file.file().write_at(b"!", index.to_string().len() as u64),
            Ok(Ok(1)),
            "{index}"
        );
        assert_eq!(file.contents(), format!("{index}!").as_bytes());
    }
    assert_eq!(fs::read(host.at("renamed/2")).unwrap(), b"1!");
}
