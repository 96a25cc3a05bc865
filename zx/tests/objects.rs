use std::io::SeekFrom;
use std::sync::atomic::Ordering;

use zx::prelude::*;
use zx::*;

#[test]
fn sockets_and_fifos_carry_bytes() {
    let (left, right) = Socket::create_stream();
    assert_eq!(left.write(b"abc"), Ok(3));
    left.half_close().unwrap();
    let mut bytes = [0; 4];
    assert_eq!(right.read_opts(&mut bytes[..1], SocketReadOpts::PEEK), Ok(1));
    assert_eq!(right.outstanding_read_bytes(), Ok(3));
    assert_eq!((right.read(&mut bytes), &bytes), (Ok(3), b"abc\0"));
    assert_eq!(right.read(&mut bytes), Err(Status::BAD_STATE));

    let (left, right) = Fifo::create(2, 2).unwrap();
    assert_eq!(left.write(2, b"abc"), Err(Status::INVALID_ARGS));
    assert_eq!(left.write(2, b"aabbcc"), Ok(2));
    assert_eq!((right.read(2, &mut bytes), &bytes), (Ok(2), b"aabb"));
}

#[test]
fn a_wait_on_many_says_which_is_ready() {
    let (timer, counter) = (Timer::create(), Counter::create().unwrap());
    timer.set(Time::after(1.millis()), Duration::ZERO).unwrap();
    counter.add(-2).unwrap();
    let item = |handle, waitfor| WaitItem { handle, waitfor, pending: Signals::NONE };
    let mut items = [
        item(counter.as_handle_ref(), Signals::COUNTER_POSITIVE),
        item(timer.as_handle_ref(), Signals::TIMER_SIGNALED),
    ];
    assert_eq!(object_wait_many(&mut items, Time::INFINITE), Ok(false));
    assert_eq!(
        items.map(|item| item.pending),
        [Signals::COUNTER_NON_POSITIVE, Signals::TIMER_SIGNALED]
    );
    assert_eq!(counter.read(), Ok(-2));
}

#[test]
fn time_saturates() {
    assert_eq!(Time::after(Duration::INFINITE) + 1.seconds(), Time::INFINITE);
    assert_eq!((90.seconds() * 2).into_minutes(), 3);
}

#[test]
fn a_clock_reads_what_it_was_set_to() {
    let clock = Clock::create(ClockOpts::empty(), Some(Time::from_nanos(5))).unwrap();
    assert_eq!(clock.read(), Ok(Time::from_nanos(5)));
    let start = Time::ZERO + 9.hours();
    clock.update(ClockUpdate::builder().approximate_value(start).error_bounds(7).build()).unwrap();
    assert!(clock.read().unwrap() >= start);
    assert_eq!(clock.get_details().unwrap().error_bound, 7);
}

#[test]
fn a_futex_wakes_its_waiter() {
    let futex = Futex::new(0);
    assert_eq!(futex.wait(1, None, Time::INFINITE), Err(Status::BAD_STATE));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            futex.store(1, Ordering::SeqCst);
            futex.wake_all();
        });
        assert!(matches!(futex.wait(0, None, Time::INFINITE), Ok(()) | Err(Status::BAD_STATE)));
    });
    assert_eq!(futex.get_owner(), None);
}

#[test]
fn a_vmo_is_seen_through_streams_mappings_and_children() {
    let vmo = Vmo::create(4096).unwrap();
    vmo.set_stream_size(0).unwrap();
    let stream =
        Stream::create(StreamOptions::MODE_READ | StreamOptions::MODE_WRITE, &vmo, 0).unwrap();
    assert_eq!(stream.write(StreamWriteOptions::empty(), b"first"), Ok(5));
    assert_eq!(stream.seek(SeekFrom::End(-1)), Ok(4));
    let snapshot = vmo.create_child(VmoChildOptions::SNAPSHOT, 0, 4096).unwrap();
    vmo.write(b"w", 0).unwrap();
    assert_eq!(snapshot.read_to_vec(0, 5).unwrap(), b"first");

    vmar_root_self().map(0, &vmo, 0, 4096, VmarFlags::PERM_READ).unwrap();
    assert_eq!(vmo.info().unwrap().num_mappings, 1);
}

#[test]
fn a_job_lists_and_kills_its_processes() {
    let job = job_default().create_child_job().unwrap();
    let (process, _) = job.create_child_process(b"child").unwrap();
    assert_eq!(job.processes().unwrap(), [process.get_koid().unwrap()]);
    job.kill().unwrap();
    process.wait_handle(Signals::PROCESS_TERMINATED, Time::INFINITE).unwrap();
    assert_eq!(process.info().unwrap().return_code, sys::ZX_TASK_RETCODE_SYSCALL_KILL);

    let own = with_thread_self(|thread| thread.get_koid()).unwrap();
    assert!(process_self().threads().unwrap().contains(&own));
}

#[test]
fn the_log_gives_back_what_was_written() {
    let root = take_startup_handle(handle_id(sys::PA_RESOURCE, 0)).unwrap();
    let log = DebugLog::create(&root.into(), DebugLogOpts::READABLE).unwrap();
    log.write(b"noted").unwrap();
    assert_eq!(log.read().unwrap().data(), b"noted");
    assert_eq!(system_get_page_size(), 4096);
}
