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

#[test]
fn a_short_read_leaves_the_message_and_a_split_read_grows_to_fit() {
    let (left, right) = Channel::create();
    let send = || left.write(&[7; 300], &mut [Event::create().into(), Port::create().into()]);
    (0..3).for_each(|_| send().unwrap());
    assert_eq!(right.read_etc_raw(&mut [0; 300], &mut []), Err((300, 2)));

    let (mut bytes, mut infos) = (vec![1], Vec::new());
    right.read_etc_split(&mut bytes, &mut infos).unwrap();
    let types = Vec::from_iter(infos.iter().map(|info| info.object_type));
    assert_eq!((bytes, types), (vec![7; 300], vec![ObjectType::EVENT, ObjectType::PORT]));
    let (mut bytes, mut handles) = (Vec::new(), vec![Handle::invalid()]);
    right.read_split(&mut bytes, &mut handles).unwrap();
    assert_eq!((bytes.len(), handles.len()), (300, 2));
    assert_eq!(handles[1].basic_info().unwrap().object_type, ObjectType::PORT);

    let (mut room, mut slots) = ([0; 400], [const { MaybeUninit::uninit() }; 3]);
    assert_eq!(right.read_raw(&mut room, &mut slots), Ok((Ok(()), 300, 2)));
    assert_eq!(room[299..301], [7, 0]);
    let again = right.read_raw(&mut room, &mut []).map(|(result, ..)| result);
    assert_eq!(again, Ok(Err(Status::SHOULD_WAIT)));
}

#[test]
fn a_call_sends_its_handles_under_the_kernels_transaction_id_and_may_time_out() {
    let ((client, server), mut message) = (Channel::create(), MessageBuf::new());
    let mut handles = [Event::create().into_handle()];
    let koid = handles[0].get_koid();
    let late = client.call(Time::INFINITE_PAST, b"\0\0\0\0x", &mut handles, &mut message);
    assert_eq!((late, handles[0].is_invalid()), (Err(Status::TIMED_OUT), true));
    server.read(&mut message).unwrap();
    assert!(matches!(message.bytes(), [_, _, _, 0x80..=0xff, b'x']));
    assert_eq!(message.take_handle(0).unwrap().get_koid(), koid);

    drop(server);
    let unheard = client.call_etc(Time::INFINITE, b"....", &mut [], &mut MessageBufEtc::new());
    assert_eq!(unheard, Err(Status::PEER_CLOSED));
}

#[test]
fn a_channel_is_signalled_and_has_no_name() {
    let (left, _right) = Channel::create();
    assert_eq!(left.wait_handle(Signals::USER_2, Time::INFINITE_PAST), Err(Status::TIMED_OUT));
    left.signal_handle(Signals::NONE, Signals::USER_2).unwrap();
    let observed = left.wait_handle(Signals::USER_2, Time::INFINITE);
    assert_eq!(observed, Ok(Signals::USER_2 | Signals::CHANNEL_WRITABLE));
    assert_eq!(left.get_name(), Err(Status::ACCESS_DENIED));
    assert_eq!(left.set_name(c"name"), Err(Status::ACCESS_DENIED));
    let vmo = Vmo::create(0).unwrap();
    assert_eq!(vmo.set_name(c"name").and_then(|()| vmo.get_name()), Ok(c"name".into()));
}

#[test]
fn a_channel_is_its_handle_through_every_conversion_and_comparison() {
    let (left, right) = Channel::create();
    let raw = left.raw_handle();
    let left = Channel::from_handle(left.into_handle_based::<Event>().into_handle());
    let left = Channel::from_handle_based(Socket::from(Handle::from(left)));
    assert_eq!((left.as_ref().raw_handle(), left.is_invalid_handle()), (raw, false));
    assert!(Channel::from(Handle::invalid()).is_invalid_handle());
    assert_eq!(left.cmp(&right), raw.cmp(&right.raw_handle()));
    assert_eq!(std::collections::HashSet::from([&left, &right, &left]).len(), 2);
    assert!(format!("{left:?}").contains(&raw.to_string()));
    assert_eq!((left.into_raw(), right.is_closed()), (raw, Ok(false)));
}
