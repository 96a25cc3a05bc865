use std::sync::Barrier;
use std::thread;

use super::{Context, Field, Linked, Links, List, Lock, Ref, Txn};
use crate::host::arch;
use crate::object::caller::transact;
use crate::prelude::*;

#[repr(C)]
struct Account {
    links: Links<Account>,
    lock: Ref<Lock>,
    balance: Field<u64>,
}

impl Linked for Account {
    fn links(&self) -> &Links<Self> {
        &self.links
    }
}

fn account(balance: u64) -> Ref<Account> {
    let open = |lock| Account { links: Links::default(), lock, balance: Field::new(balance) };
    transact(|tx| tx.alloc_with_lock(open).map(Ref::to)).unwrap()
}

fn deposit(tx: &Txn, account: Ref<Account>, amount: i64) -> Result<()> {
    tx.lock(account.lock)?;
    account.balance.update(tx, |balance| balance.wrapping_add_signed(amount));
    Ok(())
}

fn balance(account: Ref<Account>) -> u64 {
    transact(|tx| tx.lock(account.lock).map(|()| account.balance.get())).unwrap()
}

/// Runs `work` in a thread that then vanishes in mid-transaction, as a killed one does.
fn die_after(work: impl Fn(&Txn) -> Result<()> + Send + 'static) {
    let (dying, wait) = std::sync::mpsc::channel();
    thread::spawn(move || {
        Txn::run::<()>(Context::claim().unwrap(), |tx| {
            work(tx)?;
            dying.send(()).unwrap();
            // SAFETY: the thread's stack and heap are simply abandoned.
            unsafe { arch::syscall(libc::SYS_exit, [0]) }.map(drop).or(Err(Status::INTERNAL))
        })
    });
    wait.recv().unwrap();
}

#[test]
fn an_error_undoes_every_change() {
    let account = account(10);
    let failed: Result<()> = transact(|tx| deposit(tx, account, 5).and(Err(Status::IO)));
    assert_eq!(failed, Err(Status::IO));
    assert_eq!(balance(account), 10);
}

#[test]
fn a_panic_undoes_every_change_and_frees_the_locks() {
    let account = account(10);
    let panicked = std::panic::catch_unwind(|| {
        transact::<()>(|tx| {
            deposit(tx, account, 5).map(|()| std::panic::resume_unwind(Box::new(())))
        })
    });
    assert!(panicked.is_err());
    assert_eq!(thread::spawn(move || balance(account)).join().unwrap(), 10);
}

#[test]
fn a_transaction_may_outgrow_its_journals() {
    let accounts: Vec<_> = (0..1000).map(account).collect();
    let raise =
        |tx: &Txn| accounts.iter().chain(&accounts).try_for_each(|&each| deposit(tx, each, 1));
    assert_eq!(transact(|tx| raise(tx).and(Err::<(), _>(Status::IO))), Err(Status::IO));
    transact(raise).unwrap();
    let balances = thread::spawn(move || accounts.into_iter().map(balance).collect::<Vec<_>>());
    assert_eq!(balances.join().unwrap(), (2..1002).collect::<Vec<_>>());
}

#[test]
fn a_dead_threads_transaction_is_undone_by_whoever_wants_its_lock() {
    for count in [1, 255, 256, 257, 700] {
        let accounts: Vec<_> = (0..count).map(account).collect();
        let theirs = accounts.clone();
        die_after(move |tx| theirs.iter().try_for_each(|&each| deposit(tx, each, 7)));
        assert_eq!(
            accounts.into_iter().map(balance).collect::<Vec<_>>(),
            (0..count).collect::<Vec<_>>()
        );
    }
}

#[test]
fn a_block_that_is_freed_and_reused_comes_back_on_undo() {
    let old = transact(|tx| tx.alloc([7u64; 5]).map(Ref::to)).unwrap();
    let failed: Result<()> = transact(|tx| {
        tx.free(old.get());
        assert!(Ref::to(tx.alloc([9u64; 5])?) == old);
        Err(Status::IO)
    });
    assert_eq!((failed, *old), (Err(Status::IO), [7; 5]));
}

#[test]
fn locks_taken_in_opposite_orders_do_not_deadlock() {
    let accounts = [account(1000), account(1000), account(1000)];
    let start = Barrier::new(4);
    thread::scope(|scope| {
        for worker in 0..4 {
            let start = &start;
            scope.spawn(move || {
                start.wait();
                for round in 0..5000 {
                    let (from, to) = (
                        accounts[(worker + round) % 3],
                        accounts[(worker + round + 1 + worker % 2) % 3],
                    );
                    let transfer = |tx: &Txn| {
                        deposit(tx, from, -1)?;
                        if round % 256 == 0 {
                            thread::yield_now();
                        }
                        deposit(tx, to, 1)
                    };
                    transact(transfer).unwrap();
                }
            });
        }
    });
    assert_eq!(accounts.map(balance).into_iter().fold(0, u64::wrapping_add), 3000);
}

#[test]
fn a_list_agrees_with_a_vector() {
    let list = transact(|tx| tx.alloc(List::<Account>::default())).unwrap();
    let mut model: Vec<Ref<Account>> = Vec::new();
    let mut seed = 1u64;
    for step in 0..2000 {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let pick = (seed >> 33) as usize % 8;
        if pick < model.len() {
            let node = model.remove(pick);
            transact(|tx| {
                list.remove(tx, &node);
                Ok(())
            })
            .unwrap();
        } else {
            let node = account(step);
            let at_front = pick.is_multiple_of(2);
            model.insert(if at_front { 0 } else { model.len() }, node);
            transact(|tx| {
                (if at_front { List::push_front } else { List::push_back })(list, tx, &node);
                Ok(())
            })
            .unwrap();
        }
        assert!(list.iter().map(Ref::to).eq(model.iter().copied()));
    }
}
