//! The interrupt flag and the time limit, which an interpreter and a sandbox have alike.
//!
//! A running program can afford to read a flag often, but not the clock. So one thread, shared by
//! the whole process, sets a call's flag when its deadline passes. That thread exists only while
//! time limits are in use. Engines also read the clock now and then, so a limit still holds, if
//! less promptly, where the thread could not be started.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::evaluator::evaluation::machine::Deadline;

/// How long the thread waits for another alarm before it ends.
const IDLE_TIME: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Watch {
    pub flag: Arc<AtomicBool>,
    /// Whether the host has asked for the flag since the last call began. Only then is a flag that
    /// is set between calls meant for the next call, rather than late for the last.
    is_for_next_call: AtomicBool,
    pub max_time: Option<Duration>,
}

impl Watch {
    pub fn share_flag(&self) -> Arc<AtomicBool> {
        if !self.is_for_next_call.swap(true, Relaxed) {
            self.flag.store(false, Relaxed);
        }
        self.flag.clone()
    }

    /// Each call from the host begins with this.
    #[inline(always)]
    pub fn forget_late_interrupt(&mut self) {
        if !std::mem::take(self.is_for_next_call.get_mut()) {
            self.flag.store(false, Relaxed);
        }
    }

    /// Starts the clock. The alarm, if there is one, must last until the call ends.
    #[inline(always)]
    pub fn set_alarm(&self) -> Option<Alarm> {
        Alarm::set(&self.flag, self.max_time?)
    }

    #[inline(always)]
    pub fn finish(&self, alarm: Option<Alarm>) {
        // An alarm that was still set could ring after the flag is cleared.
        drop(alarm);
        self.flag.store(false, Relaxed);
    }
}

/// Sets an interrupt flag at a deadline. Dropping the alarm cancels it.
pub struct Alarm {
    pub deadline: Deadline,
    flag: Arc<AtomicBool>,
}

struct Alarms {
    waiting: Vec<(Instant, Arc<AtomicBool>)>,
    /// When the timer thread will next wake, if that thread is running.
    next_look: Option<Instant>,
}

static ALARMS: Mutex<Alarms> = Mutex::new(Alarms { waiting: Vec::new(), next_look: None });
static EARLIER_ALARM: Condvar = Condvar::new();

fn alarms() -> MutexGuard<'static, Alarms> {
    ALARMS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Alarm {
    /// Gives `None` for a time so long that the clock cannot reach it.
    fn set(flag: &Arc<AtomicBool>, limit: Duration) -> Option<Self> {
        let at = Instant::now().checked_add(limit)?;
        let mut alarms = alarms();
        alarms.waiting.push((at, flag.clone()));
        match alarms.next_look {
            Some(next_look) if next_look <= at => {}
            Some(_) => {
                alarms.next_look = Some(at);
                EARLIER_ALARM.notify_one();
            }
            None => {
                let thread = thread::Builder::new().name("qscm alarms".into()).spawn(ring_alarms);
                alarms.next_look = thread.is_ok().then_some(at);
            }
        }
        Some(Self { deadline: Deadline { at, limit }, flag: flag.clone() })
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        alarms().waiting.retain(|(_, flag)| !Arc::ptr_eq(flag, &self.flag));
    }
}

fn ring_alarms() {
    let (mut alarms, mut was_idle) = (alarms(), false);
    loop {
        let now = Instant::now();
        for (_, flag) in alarms.waiting.extract_if(.., |(at, _)| *at <= now) {
            flag.store(true, Relaxed);
        }
        let earliest = alarms.waiting.iter().map(|(at, _)| *at).min();
        if earliest.is_none() && was_idle {
            alarms.next_look = None;
            return;
        }
        let wait = earliest.map_or(IDLE_TIME, |at| IDLE_TIME.min(at - now));
        alarms.next_look = Some(now + wait);
        let woken = EARLIER_ALARM.wait_timeout(alarms, wait);
        let (guard, outcome) = woken.unwrap_or_else(PoisonError::into_inner);
        (alarms, was_idle) = (guard, earliest.is_none() && outcome.timed_out());
    }
}
