//! Futures on an event loop, and the few things that they wait for.

use std::collections::{HashMap, VecDeque};
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::task::{Context, Poll, Wake, Waker};
use std::thread;

use fidl::EventLoop;

use super::prelude::*;

type Task = Pin<Box<dyn Future<Output = ()>>>;

pub struct Tasks {
    events: EventLoop,
    /// A task is taken out of here for its turn.
    waiting: RefCell<HashMap<u64, (Task, Waker)>>,
    last_key: Cell<u64>,
    ready: Arc<ReadyQueue>,
}

#[derive(Default)]
struct ReadyQueue(Mutex<VecDeque<u64>>);

impl ReadyQueue {
    fn with<T>(&self, action: impl FnOnce(&mut VecDeque<u64>) -> T) -> T {
        action(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

struct TaskWaker(u64, Arc<ReadyQueue>);

impl Wake for TaskWaker {
    fn wake(self: Arc<Self>) {
        self.1.with(|queue| queue.push_back(self.0));
    }
}

impl Tasks {
    pub fn new() -> Result<Self, Status> {
        let (waiting, last_key, ready) = Default::default();
        Ok(Self { events: EventLoop::new()?, waiting, last_key, ready })
    }

    pub fn events(&self) -> &EventLoop {
        &self.events
    }

    /// Tasks get their first turns in the order in which they were spawned. None is ever cancelled.
    pub fn spawn(&self, task: impl Future<Output = ()> + 'static) {
        let key = self.last_key.replace(self.last_key.get() + 1);
        let waker = Waker::from(Arc::new(TaskWaker(key, self.ready.clone())));
        waker.wake_by_ref();
        self.waiting.borrow_mut().insert(key, (Box::pin(task), waker));
    }

    pub fn run_until(&self, is_done: impl Fn() -> bool) {
        self.events.run_until(|| {
            while let Some(key) = self.ready.with(VecDeque::pop_front) {
                let Some((mut task, waker)) = self.waiting.borrow_mut().remove(&key) else {
                    continue;
                };
                if task.as_mut().poll(&mut Context::from_waker(&waker)).is_pending() {
                    self.waiting.borrow_mut().insert(key, (task, waker));
                }
            }
            is_done()
        });
    }

    /// Runs `tasks` side by side, and waits for them all.
    pub async fn join(&self, tasks: impl Iterator<Item = impl Future<Output = ()> + 'static>) {
        let spawn = |task| {
            let done = Latch::new();
            let setter = done.clone();
            self.spawn(async move {
                task.await;
                setter.set(());
            });
            done
        };
        for done in tasks.map(spawn).collect::<Vec<_>>() {
            done.wait().await;
        }
    }

    /// Waits for any of `signals`. If `object` cannot be waited on, none are returned.
    pub async fn signals(&self, object: &impl AsHandleRef, signals: Signals) -> Signals {
        let seen = Latch::new();
        let setter = seen.clone();
        match self.events.on_signals(object, signals, move |observed| setter.set(observed)) {
            Ok(_pending) => seen.wait().await,
            Err(_) => Signals::NONE,
        }
    }

    /// Whether a message came, rather than the channel's end.
    pub async fn message(&self, channel: &Channel) -> bool {
        let signals = Signals::CHANNEL_READABLE | Signals::CHANNEL_PEER_CLOSED;
        self.signals(channel, signals).await.contains(Signals::CHANNEL_READABLE)
    }

    pub async fn sleep(&self, duration: zx::Duration) {
        let elapsed = Latch::new();
        let setter = elapsed.clone();
        let _pending = self.events.post_at(zx::Time::after(duration), move || setter.set(()));
        elapsed.wait().await;
    }

    /// The outcome of `wait`, unless `limit` passes first.
    pub async fn within<T>(&self, limit: zx::Duration, wait: impl Future<Output = T>) -> Option<T> {
        let timeout = async {
            self.sleep(limit).await;
            None
        };
        race(async { Some(wait.await) }, timeout).await
    }

    /// Runs `work`, such as a call to a component, on a thread of its own.
    pub async fn blocking<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let waker = poll_fn(|context| Poll::Ready(context.waker().clone())).await;
        let ((sender, receiver), remote) = (mpsc::channel(), self.events.remote());
        thread::Builder::new().spawn(move || {
            if sender.send(work()).is_ok() {
                remote.post(move |_| waker.wake());
            }
        })?;
        Ok(poll_fn(|_| receiver.try_recv().map_or(Poll::Pending, Poll::Ready)).await)
    }
}

/// The outcome of whichever ends first. The other is dropped, so both should only wait.
pub async fn race<T>(first: impl Future<Output = T>, second: impl Future<Output = T>) -> T {
    let (mut first, mut second) = (pin!(first), pin!(second));
    poll_fn(|context| match first.as_mut().poll(context) {
        Poll::Pending => second.as_mut().poll(context),
        ready => ready,
    })
    .await
}

/// A condition variable for tasks.
#[derive(Default)]
pub struct Notifier(RefCell<Vec<Waker>>);

impl Notifier {
    pub fn notify(&self) {
        self.0.take().into_iter().for_each(Waker::wake);
    }

    pub async fn until(&self, holds: impl Fn() -> bool) {
        self.until_some(|| holds().then_some(())).await;
    }

    async fn until_some<T>(&self, look: impl Fn() -> Option<T>) -> T {
        poll_fn(|context| {
            look().map(Poll::Ready).unwrap_or_else(|| {
                let mut wakers = self.0.borrow_mut();
                if !wakers.last().is_some_and(|last| last.will_wake(context.waker())) {
                    wakers.push(context.waker().clone());
                }
                Poll::Pending
            })
        })
        .await
    }
}

/// A value that is still to come.
#[derive(Clone)]
pub struct Latch<T = ()>(Rc<(Cell<Option<T>>, Notifier)>);

impl<T: Copy> Latch<T> {
    pub fn new() -> Self {
        Self(Rc::default())
    }

    pub fn set(&self, value: T) {
        self.0.0.set(Some(value));
        self.0.1.notify();
    }

    pub async fn wait(&self) -> T {
        self.0.1.until_some(|| self.0.0.get()).await
    }
}
