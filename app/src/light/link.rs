//! The connection to a controller, real or virtual. It lasts as long as the tool is on screen.

use std::{
    cell::{Ref, RefCell},
    rc::Rc,
};

use auscult_csp::Automaton;
use auscult_light_worker::{Light, Reply, Request};
use auscult_luxamet::{
    Controller, Host,
    wire::{Command, Session},
};
use gloo::{
    events::EventListener,
    timers::{callback::Interval, future::TimeoutFuture},
};
use wasm_bindgen::prelude::*;
use yew::{platform::spawn_local, prelude::*};

use super::{
    history,
    serial::{self, Port},
};
use crate::worker::use_reply;

const TICK_MS: u32 = 50;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
}

pub enum Peer {
    Virtual(Box<Controller>),
    Serial(Rc<Port>),
}

struct Running {
    started: String,
    plan: Session,
    seconds_left: u16,
}

#[derive(Default)]
pub struct Connection {
    pub host: Host,
    pub peer: Option<Peer>,
    pub is_busy: bool,
    pub problem: Option<String>,
    pub last_port: Option<JsValue>,
    design: Option<Rc<Automaton>>,
    opened: f64,
    now: u64,
    plan: Session,
    was_stopped: bool,
    running: Option<Running>,
}

impl Connection {
    fn exchange(&mut self, bytes: &[u8]) {
        let now = (milliseconds() - self.opened) as u64;
        match &mut self.peer {
            None => {}
            Some(Peer::Serial(port)) => {
                let answer = self.host.exchange(now, bytes);
                if !answer.is_empty() {
                    port.write(&answer);
                }
            }
            // A hidden tab ticks rarely, so both sides live through the time between, step by step.
            Some(Peer::Virtual(device)) => {
                for time in (self.now..now).step_by(TICK_MS as usize).chain([now]) {
                    let mut sent = self.host.exchange(time, &device.exchange(time, &[]));
                    while !sent.is_empty() {
                        sent = self.host.exchange(time, &device.exchange(time, &sent));
                    }
                }
            }
        }
        self.now = now;
        if let (Some(design), Some(&state), false) =
            (&self.design, self.host.confirmed(), self.host.monitor.is_watching())
        {
            self.host.monitor.watch(design.clone(), &state);
        }
        self.record();
    }

    /// Keeps the history to what the controller has confirmed.
    fn record(&mut self) {
        let left = self.host.confirmed().map(|state| state.seconds_left);
        if self.running.is_none() && left.is_some_and(|left| left > 0) {
            let started = String::from(js_sys::Date::new_0().to_iso_string());
            self.running = Some(Running { started, plan: self.plan, seconds_left: u16::MAX });
        }
        let Some(mut running) = self.running.take_if(|it| Some(it.seconds_left) != left) else {
            return;
        };
        let (end, seconds_left) = match left {
            None => ("contact lost", running.seconds_left),
            Some(0) if self.was_stopped => ("stopped", running.seconds_left),
            Some(0) if running.seconds_left <= 1 || matches!(self.peer, Some(Peer::Virtual(_))) => {
                ("completed", 0)
            }
            Some(0) => ("ended by the controller", running.seconds_left),
            Some(left) => ("no end reported", left),
        };
        let Session { seconds, maximum, ramp_seconds } = running.plan;
        let kind = if matches!(self.peer, Some(Peer::Virtual(_))) { "virtual" } else { "serial" };
        let figures =
            [seconds, maximum.into(), ramp_seconds.into(), seconds.saturating_sub(seconds_left)]
                .map(|it| it.to_string());
        if !history::save(
            [&[running.started.clone(), kind.into()], &figures[..], &[end.into()]].concat(),
        ) {
            self.problem = Some("This browser does not let the history be saved.".into());
        }
        running.seconds_left = seconds_left;
        self.running = left.is_some_and(|left| left > 0).then_some(running);
    }
}

#[derive(Clone, Default)]
pub struct Link(Rc<RefCell<Connection>>);

impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Link {
    pub fn get(&self) -> Ref<'_, Connection> {
        self.0.borrow()
    }

    pub fn ask(&self, command: Command) {
        let mut connection = self.0.borrow_mut();
        connection.exchange(&[]);
        match command {
            Command::Start(plan) if connection.running.is_none() => {
                (connection.plan, connection.was_stopped) = (plan, false)
            }
            Command::AllOff => connection.was_stopped = true,
            _ => {}
        }
        connection.host.ask(command);
        connection.exchange(&[]);
    }

    pub fn press(&self, channel: usize) {
        if let Some(Peer::Virtual(device)) = &mut self.0.borrow_mut().peer {
            device.press(channel);
        }
    }

    pub fn attach(&self, peer: Peer) {
        let mut it = self.0.borrow_mut();
        (it.host, it.peer, it.problem, it.opened, it.now) =
            (Host::default(), Some(peer), None, milliseconds(), 0);
    }

    /// To the port that the user chooses, or `again` to the last one.
    pub async fn connect(self, baud: u32, again: bool) {
        let last = self.get().last_port.clone().filter(|_| again);
        self.0.borrow_mut().is_busy = true;
        let opened = async {
            let chosen = match last {
                Some(last) => Some(serial::find_again(last).await),
                None => serial::choose().await?,
            };
            let Some(chosen) = chosen else { return Ok(None) };
            self.0.borrow_mut().last_port = Some(chosen.clone());
            Port::open(chosen, baud).await.map(|port| Some(Rc::new(port)))
        };
        let opened: Result<_, String> = opened.await;
        self.0.borrow_mut().is_busy = false;
        let port = match opened {
            Ok(Some(port)) => port,
            Ok(None) => return,
            Err(cause) => {
                return self.0.borrow_mut().problem = Some(format!(
                    "The port did not open. Another program may be using it. {cause}"
                ));
            }
        };
        self.attach(Peer::Serial(port.clone()));
        // If nothing else holds the link, the tool has left the screen, and nobody could switch the light off.
        while let Some(bytes) = port.read().await.filter(|_| Rc::strong_count(&self.0) > 1) {
            self.0.borrow_mut().exchange(&bytes);
        }
        if matches!(&self.get().peer, Some(Peer::Serial(it)) if Rc::ptr_eq(it, &port)) {
            self.0.borrow_mut().problem = Some("The controller was unplugged. If it still has power, it goes dark within 3 seconds.".into());
            self.detach().await;
        }
    }

    /// Switches the light off first.
    pub async fn disconnect(self) {
        self.ask(Command::AllOff);
        for _ in 0..12 {
            if self.get().host.confirmed().is_some()
                && self.get().host.unconfirmed().next().is_some()
            {
                TimeoutFuture::new(TICK_MS).await;
            }
        }
        self.detach().await;
    }

    async fn detach(&self) {
        let peer = {
            let mut connection = self.0.borrow_mut();
            (connection.host, connection.is_busy) = (Host::default(), true);
            connection.record();
            connection.peer.take()
        };
        if let Some(Peer::Serial(port)) = peer {
            port.close().await;
        }
        self.0.borrow_mut().is_busy = false;
    }
}

#[hook]
pub fn use_link() -> Link {
    let link = (*use_memo((), |()| Link::default())).clone();
    if let Some(Reply::Design(design)) =
        use_reply::<Light>(Some(Request::Design), None).answer.as_deref()
    {
        link.0.borrow_mut().design.get_or_insert_with(|| Rc::new(design.clone()));
    }
    use_effect_with(link.clone(), |link| {
        let (ticking, leaving, link) = (link.clone(), link.clone(), link.clone());
        let ticks = Interval::new(TICK_MS, move || ticking.0.borrow_mut().exchange(&[]));
        let closing = EventListener::new(&gloo::utils::window(), "pagehide", move |_| {
            leaving.ask(Command::AllOff)
        });
        move || {
            drop((ticks, closing));
            spawn_local(link.disconnect());
        }
    });
    link
}

/// Draws the component again whenever `look`, which sums up what it shows, gives something new.
#[hook]
pub fn use_view_of(link: &Link, look: fn(&Connection) -> String) {
    let seen = use_state_eq(String::new).setter();
    use_effect_with(link.clone(), move |link| {
        let link = link.clone();
        let ticks = Interval::new(TICK_MS, move || {
            let view = look(&link.get());
            seen.set(view);
        });
        move || drop(ticks)
    });
}
