use std::mem::MaybeUninit;

use zx::prelude::*;
use zx::*;

#[test]
fn a_message_carries_bytes_and_handles() {
    let (left, right) = Channel::create();
    let event = Event::create();
    let koid = event.get_koid().unwrap();
    let mut handles = [event.into_handle()];
    left.write(b"hello", &mut handles).unwrap();
    assert!(handles[0].is_invalid());

    assert_eq!(right.read_raw(&mut [0; 2], &mut []), Err((5, 1)));
    let mut message = MessageBuf::new();
    right.read(&mut message).unwrap();
    assert_eq!(message.bytes(), b"hello");
    assert_eq!(message.take_handle(0).unwrap().get_koid(), Ok(koid));
    assert_eq!((message.take_handle(0), message.n_handles()), (None, 1));
    assert_eq!(right.read(&mut message), Err(Status::SHOULD_WAIT));

    left.write(b"ab", &mut []).unwrap();
    let mut infos = [const { MaybeUninit::uninit() }; 2];
    assert_eq!(right.read_etc_raw(&mut [0; 8], &mut infos), Ok((Ok(()), 2, 0)));
}

#[test]
fn dispositions_lower_rights_and_report_the_handle_at_fault() {
    let (left, right) = Channel::create();
    let event = Event::create();
    let copy = |object_type| {
        let op = HandleOp::Duplicate(event.as_handle_ref());
        HandleDisposition::new(op, object_type, Rights::WAIT, Status::OK)
    };
    left.write_etc(b"", &mut [copy(ObjectType::EVENT)]).unwrap();
    let mut message = MessageBufEtc::new();
    right.read_etc(&mut message).unwrap();
    let info = message.take_handle_info(0).unwrap();
    assert_eq!((info.object_type, info.rights), (ObjectType::EVENT, Rights::WAIT));
    assert_eq!(event.count_info().unwrap().handle_count, 2);

    let mut mixed = [copy(ObjectType::EVENT), copy(ObjectType::VMO)];
    assert_eq!(left.write_etc(b"", &mut mixed), Err(Status::WRONG_TYPE));
    assert_eq!(mixed.map(|sent| sent.result), [Status::OK, Status::WRONG_TYPE]);
}

#[test]
fn a_failed_write_closes_its_handles() {
    let (left, _right) = Channel::create();
    let (kept, sent): (Vec<_>, Vec<_>) = (0..65).map(|_| EventPair::create()).unzip();
    let mut sent: Vec<Handle> = sent.into_iter().map(Handle::from).collect();
    assert_eq!(left.write(b"", &mut sent), Err(Status::OUT_OF_RANGE));
    assert!(kept.iter().all(|end| end.is_closed() == Ok(true)));
}

#[test]
fn calls_get_their_replies() {
    let (client, server) = Channel::create();
    let echo = std::thread::spawn(move || {
        let (mut bytes, mut handles) = (Vec::new(), Vec::new());
        let wanted = Signals::CHANNEL_READABLE | Signals::CHANNEL_PEER_CLOSED;
        while server.wait_handle(wanted, Time::INFINITE).is_ok()
            && server.read_split(&mut bytes, &mut handles).is_ok()
        {
            server.write(&bytes, &mut handles).unwrap();
        }
    });

    let mut reply = MessageBuf::new();
    assert_eq!(
        client.call(Time::INFINITE, b"....x", &mut [], &mut reply),
        Err(Status::BUFFER_TOO_SMALL)
    );
    reply.ensure_capacity_bytes(5);
    client.call(Time::INFINITE, b"....x", &mut [], &mut reply).unwrap();
    assert_eq!(&reply.bytes()[4..], b"x");

    let mut reply = MessageBufEtc::new();
    reply.ensure_capacity_bytes(4);
    reply.ensure_capacity_handle_infos(1);
    let op = HandleOp::Move(Port::create().into());
    let mut sent = [HandleDisposition::new(op, ObjectType::PORT, Rights::SAME_RIGHTS, Status::OK)];
    client.call_etc(Time::INFINITE, b"....", &mut sent, &mut reply).unwrap();
    assert_eq!(reply.take_handle_info(0).unwrap().object_type, ObjectType::PORT);
    drop(client);
    echo.join().unwrap();
}

#[test]
fn an_epitaph_is_the_last_message() {
    let (client, server) = Channel::create();
    server.close_with_epitaph(Status::NOT_FOUND).unwrap();
    let mut message = MessageBuf::new();
    client.read(&mut message).unwrap();
    assert_eq!(message.bytes()[..8], [0, 0, 0, 0, 2, 0, 0, 1]);
    assert_eq!(message.bytes()[8..16], [0xff; 8]);
    assert_eq!(message.bytes()[16..], [0xe7, 0xff, 0xff, 0xff, 0, 0, 0, 0]);
    assert_eq!(client.read(&mut message), Err(Status::PEER_CLOSED));
    assert_eq!(client.close_with_epitaph(Status::OK), Ok(()));
}

#[test]
fn handles_know_their_peers_and_rights() {
    let (left, right) = Channel::create();
    assert_eq!(left.basic_info().unwrap().related_koid, right.get_koid().unwrap());
    assert_eq!(left.duplicate_handle(Rights::SAME_RIGHTS), Err(Status::ACCESS_DENIED));
    left.signal_peer(Signals::NONE, Signals::USER_1).unwrap();

    let port = Port::create();
    right.wait_async_handle(&port, 7, Signals::USER_1, WaitAsyncOpts::empty()).unwrap();
    let packet = port.wait(Time::INFINITE).unwrap();
    let PacketContents::SignalOne(signal) = packet.contents() else { panic!("{packet:?}") };
    assert_eq!((packet.key(), signal.trigger()), (7, Signals::USER_1));

    let left = left.replace_handle(Rights::READ).unwrap();
    assert_eq!(Unowned::new(&left).write(b"", &mut []), Err(Status::ACCESS_DENIED));
}
