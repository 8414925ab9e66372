//! `$/cancelRequest`. The thread that reads messages sets a request's flag as soon as the
//! cancellation arrives, whether the request is still in the queue or is being worked on.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use lsp_server::{Message, RequestId};
use serde::Deserialize;

/// Long work looks at this flag between files. The work may just stop when the flag is set,
/// because the server then sends an error in place of the result.
#[derive(Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The flags of the requests that have not been answered yet.
#[derive(Default)]
pub struct PendingRequests(HashMap<RequestId, Weak<AtomicBool>>);

impl PendingRequests {
    /// Takes note of a message that has just arrived, and gives the flag that goes with it.
    pub fn receive(&mut self, message: &Message) -> Cancellation {
        let cancellation = Cancellation::default();
        match message {
            // These two change the server's state, so they are always carried out.
            Message::Request(request) if matches!(&*request.method, "initialize" | "shutdown") => {}
            Message::Request(request) => {
                self.0.retain(|_, flag| flag.strong_count() > 0);
                self.0.insert(request.id.clone(), Arc::downgrade(&cancellation.0));
            }
            Message::Notification(notice) if notice.method == "$/cancelRequest" => {
                let id = RequestId::deserialize(&notice.params["id"]).ok();
                if let Some(flag) = id.and_then(|id| self.0.remove(&id)?.upgrade()) {
                    flag.store(true, Ordering::Relaxed);
                }
            }
            _ => {}
        }
        cancellation
    }
}
