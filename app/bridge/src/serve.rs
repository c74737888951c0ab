//! The worker's side of the bridge.

use auscult_core::{Budget, Report};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::{Job, Message, Model, Service, from_js, to_js};

/// What an engine's stores may take, leaving room in a tab for their growth and for the page.
const MEMORY_BYTES: usize = 400 << 20;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance, js_name = now)]
    fn milliseconds() -> f64;
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(message: &JsValue);
    #[wasm_bindgen(js_name = addEventListener)]
    fn add_event_listener(kind: &str, listener: &JsValue);

    type Delivery;
    #[wasm_bindgen(method, getter)]
    fn data(delivery: &Delivery) -> JsValue;
}

/// A tool's whole check, as the command line runs it.
pub struct Checker {
    pub check: fn(&Model, &Budget) -> Report,
    pub default_seconds: f64,
}

/// The `main` of a worker. `answer` may keep state between requests, which a cancel or a crash loses.
pub fn serve<S: Service>(
    checker: Option<Checker>,
    mut answer: impl FnMut(S::Request, &Budget) -> S::Reply + 'static,
) {
    std::panic::set_hook(Box::new(|panic| post::<()>(&Message::Crashed(panic.to_string()))));
    let listener = move |delivery: Delivery| match (
        from_js::<Job<Model, S::Request>>(delivery.data()),
        &checker,
    ) {
        (Ok(Job::Ask { request, seconds }), _) => {
            post(&Message::Done(answer(request, &budget(seconds.unwrap_or(f64::INFINITY)))));
        }
        (Ok(Job::Check(model)), Some(Checker { check, default_seconds })) => {
            post(&Message::Done(check(
                &model,
                &budget(model.options.seconds.unwrap_or(*default_seconds)),
            )));
        }
        (Ok(Job::Check(_)), None) => {
            post::<()>(&Message::Crashed("this worker runs no checks".into()))
        }
        (Err(error), _) => {
            post::<()>(&Message::Crashed(format!("the request was not understood: {error}")))
        }
    };
    add_event_listener("message", &Closure::<dyn FnMut(Delivery)>::new(listener).into_js_value());
    post::<()>(&Message::Ready);
}

fn budget(seconds: f64) -> Budget<'static> {
    let budget = Budget::new(seconds, || milliseconds() / 1000.0).with_memory(MEMORY_BYTES);
    budget.with_listener(|event| post::<()>(&Message::Event(event)))
}

fn post<Answer: Serialize>(message: &Message<Answer>) {
    match to_js(message) {
        Ok(value) => post_message(&value),
        Err(error) => {
            post::<()>(&Message::Crashed(format!("the answer could not be sent: {error}")))
        }
    }
}
