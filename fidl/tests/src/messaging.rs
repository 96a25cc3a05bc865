//! Generated clients and servers, over channels.

use std::thread;

use fidl::{ClientEnd, Control, Discoverable, Error, EventLoop, Header, Method, Protocol};
use zx::{Channel, Status, Time};

use crate::bindings::test_protocols::*;
use crate::bindings::test_wire::{Luggage, Settings, Shape};
use crate::relay::Loan;

fn calculate(request: CalculatorRequest, control: &Control) -> fidl::Result<()> {
    use CalculatorRequest::*;
    match request {
        Ping { responder } => thread::spawn(|| responder.send()).join().unwrap(),
        Add { a, b, responder } => responder.send(i64::from(a) + i64::from(b)),
        Divide { b: 0, responder, .. } => responder.send(Err(Refusal::ByZero)),
        Divide { a, b, responder } => responder.send(Ok((a / b, a % b))),
        Echo { text, responder } => responder.send(&text),
        Check { status, responder } => responder.send(Status::ok(status.into_raw())),
        Configure { payload, responder } => match payload.name {
            Some(name) => responder.send(&Shape::Title(name)),
            None => Ok(()),
        },
        Lend { event, responder } => responder.send(Ok(event)),
        Store { value: ..0, .. } => {
            control.shutdown_with_epitaph(Status::OUT_OF_RANGE);
            Ok(())
        }
        Store { value, .. } => CalculatorEvent::OnStored { value }.send(control),
        Drop { .. } | _Unknown { .. } => CalculatorEvent::OnReset {}.send(control),
    }
}

/// Serves one connection on a thread, for as long as it lasts.
fn connect<P: Protocol>(handler: fn(P::Request, &Control) -> fidl::Result<()>) -> ClientEnd<P> {
    let (client_end, server_end) = fidl::create_endpoints::<P>().unwrap();
    thread::spawn(move || {
        let event_loop = EventLoop::new().unwrap();
        event_loop.serve(server_end, handler);
        event_loop.run_until(|| event_loop.is_empty());
    });
    client_end
}

fn calculator() -> CalculatorProxy {
    connect::<CalculatorMarker>(calculate).into_proxy()
}

const CLOSED: Error = Error::Closed(Status::PEER_CLOSED);

#[test]
fn calls_give_payloads_and_errors() {
    let calculator = calculator();
    assert_eq!(calculator.ping(), Ok(()));
    assert_eq!(PingerProxy::new(calculator.as_channel()).ping(), Ok(()));
    assert_eq!(calculator.add(i32::MAX, 1), Ok(1 << 31));
    assert_eq!(calculator.divide(7, 2), Ok(Ok((3, 1))));
    assert_eq!(calculator.divide(7, 0), Ok(Err(Refusal::ByZero)));
    assert_eq!(calculator.check(Status::OK), Ok(Ok(())));
    assert_eq!(calculator.check(Status::IO), Ok(Err(Status::IO)));
    let text = "x".repeat(60_000);
    assert_eq!(calculator.echo(&text), Ok(text.clone()));
    assert_eq!(calculator.echo(&text.repeat(2)), Err(Error::Transport(Status::OUT_OF_RANGE)));
    let named = Settings { name: Some("name".into()), ..Settings::default() };
    assert_eq!(calculator.configure(&named), Ok(Shape::Title("name".into())));

    let loan = Loan::new();
    let event = calculator.lend(loan.lend());
    assert!(matches!(event, Ok(Ok(_))) && !loan.is_repaid());
    assert_eq!(CalculatorMarker::PROTOCOL_NAME, "test.protocols.Calculator");
    assert_eq!(OfficeMarker::DOOR_BELL.name, "doorBell");
}

#[test]
fn events_come_before_the_epitaph() {
    let calculator = calculator();
    calculator.store(4, "four").unwrap();
    calculator.drop(Luggage::default()).unwrap();
    calculator.store(-1, "").unwrap();
    assert_eq!(calculator.wait_for_event(), Ok(CalculatorEvent::OnStored { value: 4 }));
    assert_eq!(calculator.wait_for_event(), Ok(CalculatorEvent::OnReset {}));
    assert_eq!(calculator.wait_for_event(), Err(Error::Closed(Status::OUT_OF_RANGE)));
    assert_eq!(calculator.wait_for_event(), Err(CLOSED));
}

#[test]
fn a_dropped_responder_ends_the_connection() {
    assert_eq!(calculator().configure(&Settings::default()), Err(CLOSED));
}

#[test]
fn a_deadline_ends_a_call() {
    let (client, _server) = Channel::create();
    let pinger = PingerProxy::new(client).with_deadline(Time::INFINITE_PAST);
    assert_eq!(pinger.ping(), Err(Error::Transport(Status::TIMED_OUT)));
}

#[test]
fn openness_decides_which_unknown_methods_are_tolerated() {
    let loan = Loan::new();
    let open = NewerProxy::new(calculator().into_channel());
    open.tell(loan.lend()).unwrap();
    assert_eq!(open.ask(), Err(Error::UnsupportedMethod));
    assert!(loan.is_repaid());
    assert!(matches!(open.wait_for_event(), Ok(NewerEvent::_Unknown { .. })));
    open.insist().unwrap();
    assert_eq!(open.ping(), Err(CLOSED));

    let ajar = NewerProxy::new(connect::<ListenerMarker>(|request, _| match request {
        ListenerRequest::Ping { responder } => responder.send(),
        ListenerRequest::_Unknown { .. } => Ok(()),
    }));
    ajar.tell(loan.lend()).unwrap();
    assert_eq!(ajar.ping(), Ok(()));
    assert_eq!(ajar.ask(), Err(CLOSED));

    let closed = connect::<PingerMarker>(|PingerRequest::Ping { responder }, _| responder.send());
    let closed = NewerProxy::new(closed);
    closed.tell(loan.lend()).unwrap();
    assert_eq!(closed.ping(), Err(CLOSED));
}

#[test]
fn only_a_flexible_unknown_event_is_tolerated() {
    let (client, server) = Channel::create();
    for event in [NewerEvent::OnNews {}, NewerEvent::OnAlarm {}, NewerEvent::OnNews {}] {
        event.send(&server).unwrap();
    }
    let open = CalculatorProxy::new(&client);
    assert!(matches!(open.wait_for_event(), Ok(CalculatorEvent::_Unknown { .. })));
    assert!(matches!(open.wait_for_event(), Err(Error::UnknownOrdinal(_))));
    assert!(matches!(PingerProxy::new(&client).wait_for_event(), Err(Error::UnknownOrdinal(_))));
}

#[test]
fn a_bad_message_ends_the_connection_and_leaks_nothing() {
    // The first bytes of the SHA-256 of "test.protocols/Calculator.Lend".
    let lend = Header { txid: 1, method: Method::strict(0x7cf6_1cd8_6c0f_2d2f) };
    let good = [&lend.to_bytes()[..], &0xffff_ffff_u64.to_le_bytes()].concat();
    let with = |index: usize, byte| [&good[..index], &[byte], &good[index + 1..]].concat();
    let bad = [
        good[..5].to_vec(),
        good[..16].to_vec(),
        with(0, 0),
        with(4, 0),
        with(7, 9),
        with(8, 0),
        with(20, 1),
    ];
    for message in bad.iter().chain([&good]) {
        let (loan, calculator) = (Loan::new(), calculator());
        calculator.as_channel().write(message, &mut [loan.lend().into()]).unwrap();
        assert_eq!(calculator.ping(), if *message == good { Ok(()) } else { Err(CLOSED) });
        assert_eq!(loan.is_repaid(), *message != good);
    }
}
