//! How members tell each other what they have found.
//!
//! A lemma may rest on blocked supports. A member that had the lemma but not those could take a
//! superset of one for minimal. So all that a sender has blocked is in every inbox before its lemmas.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use acsolver_engine::Lemma;
use crossbeam::channel::{Receiver, Sender, unbounded};

use super::team::lock;
use super::{Support, is_subset};

/// A member keeps at most so many supports to itself, in the hope that a run will cover them.
const WITHHELD: usize = 8192;
const SUPPORTS_PER_PAUSE: usize = 8;
/// The lemmas of a search that finds supports more often are of no use to the others.
const LEAST_PAUSES: usize = 2;
/// A member with so many messages waiting is busy listing, and gets no more lemmas.
const BACKLOG: usize = 2 * WITHHELD;

#[derive(Clone)]
pub(super) enum Message {
    /// A minimal support that is claimed.
    Support(Support),
    /// Rules such that all minimal supports that contain them are claimed.
    Run(Arc<[usize]>),
    Lemmas(Arc<[Lemma]>),
}

struct Inbox {
    sender: Sender<Message>,
    receiver: Receiver<Message>,
    /// Another member has met a claimed support, and wants all that are withheld.
    is_pressed: AtomicBool,
}

pub(super) struct Post {
    inboxes: Vec<Inbox>,
    /// Held while sending, so that no answer to a message overtakes it.
    turn: Mutex<()>,
}

/// One member's access to the post.
pub(super) struct Port<'a> {
    post: &'a Post,
    member: usize,
    withheld: VecDeque<Support>,
    /// The pauses since a support was found or lemmas were sent.
    pauses: usize,
}

impl Post {
    pub(super) fn new(members: usize) -> Self {
        let inbox = |(sender, receiver)| Inbox { sender, receiver, is_pressed: false.into() };
        Self { inboxes: (0..members).map(|_| inbox(unbounded())).collect(), turn: Mutex::new(()) }
    }

    pub(super) fn port(&self, member: usize) -> Port<'_> {
        Port { post: self, member, withheld: VecDeque::new(), pauses: 0 }
    }
}

impl<'a> Port<'a> {
    /// Sends the supports that are due, and returns the messages that have come.
    pub(super) fn exchange(&mut self) -> impl Iterator<Item = Message> + use<'a> {
        let inbox = &self.post.inboxes[self.member];
        let is_pressed = inbox.is_pressed.load(Ordering::Relaxed)
            && inbox.is_pressed.swap(false, Ordering::Relaxed);
        self.release(if is_pressed { 0 } else { WITHHELD });
        inbox.receiver.try_iter()
    }

    /// Asks the others for the supports that they withhold.
    pub(super) fn press(&self) {
        self.others().for_each(|inbox| inbox.is_pressed.store(true, Ordering::Relaxed));
    }

    pub(super) fn send_support(&mut self, support: &Support) {
        self.pauses = 0;
        self.withheld.extend((self.post.inboxes.len() > 1).then(|| support.clone()));
    }

    /// Sends a run in place of the withheld supports that it covers.
    pub(super) fn send_run(&mut self, rules: &Arc<[usize]>) {
        self.withheld.retain(|support| !is_subset(rules, support));
        self.send(&Message::Run(rules.clone()));
    }

    /// Sends lemmas, once the search has been long enough to pay for the supports that go first.
    pub(super) fn pause(&mut self, lemmas: impl FnOnce() -> Vec<Lemma>) {
        self.pauses += 1;
        if self.pauses < LEAST_PAUSES || self.withheld.len() > SUPPORTS_PER_PAUSE * self.pauses {
            return;
        }
        let lemmas = lemmas();
        if !lemmas.is_empty() {
            self.pauses = 0;
            self.release(0);
            self.send(&Message::Lemmas(lemmas.into()));
        }
    }

    fn release(&mut self, kept: usize) {
        while self.withheld.len() > kept
            && let Some(support) = self.withheld.pop_front()
        {
            self.send(&Message::Support(support));
        }
    }

    fn send(&self, message: &Message) {
        let _turn = lock(&self.post.turn);
        for Inbox { sender, .. } in self.others() {
            if !matches!(message, Message::Lemmas(_)) || sender.len() < BACKLOG {
                sender.send(message.clone()).expect("the post holds the receivers");
            }
        }
    }

    fn others(&self) -> impl Iterator<Item = &Inbox> {
        let inboxes = &self.post.inboxes;
        inboxes[..self.member].iter().chain(&inboxes[self.member + 1..])
    }
}

#[test]
fn a_run_replaces_the_withheld_supports_that_it_covers() {
    let post = Post::new(2);
    let (mut sender, mut receiver) = (post.port(0), post.port(1));
    [[1, 2], [3, 4], [1, 5], [6, 7]].into_iter().for_each(|it| sender.send_support(&it.into()));
    sender.send_run(&[1].into());
    sender.pause(|| unreachable!("one pause is no long search"));
    receiver.press();
    assert_eq!(sender.exchange().count(), 0);
    let rules = |message| match message {
        Message::Support(rules) | Message::Run(rules) => rules.to_vec(),
        Message::Lemmas(_) => Vec::new(),
    };
    assert!(receiver.exchange().map(rules).eq([vec![1], vec![3, 4], vec![6, 7]]));
}
