//! The few methods of Web Serial that the light needs.

use js_sys::{Array, Function, Object, Promise, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

fn get(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap_or_default()
}

fn call(object: &JsValue, method: &str, arguments: &[JsValue]) -> Result<JsValue, JsValue> {
    get(object, method).dyn_into::<Function>()?.apply(object, &Array::from_iter(arguments))
}

async fn finish(called: Result<JsValue, JsValue>) -> Result<JsValue, JsValue> {
    JsFuture::from(Promise::resolve(&called?)).await
}

fn serial() -> JsValue {
    get(&get(&js_sys::global(), "navigator"), "serial")
}

pub fn is_available() -> bool {
    serial().is_object()
}

fn describe(error: JsValue) -> String {
    get(&error, "message").as_string().unwrap_or_default()
}

/// Shows the chooser. Dismissing it gives no port, and is no error.
pub async fn choose() -> Result<Option<JsValue>, String> {
    match finish(call(&serial(), "requestPort", &[])).await {
        Err(error) if get(&error, "name") == "NotFoundError" => Ok(None),
        other => other.map(Some).map_err(describe),
    }
}

/// A device that is plugged in again is a new port: the only one that is allowed and of the same make.
pub async fn find_again(old: JsValue) -> JsValue {
    let ports = finish(call(&serial(), "getPorts", &[]))
        .await
        .map(|it| Array::from(&it).to_vec())
        .unwrap_or_default();
    let make = |port: &JsValue| {
        call(port, "getInfo", &[])
            .map(|info| ["usbVendorId", "usbProductId"].map(|it| get(&info, it)))
    };
    match &Vec::from_iter(ports.into_iter().filter(|port| make(port) == make(&old)))[..] {
        [only] => only.clone(),
        _ => old,
    }
}

pub struct Port {
    port: JsValue,
    writer: JsValue,
    /// Null once the port is being closed.
    reader: std::cell::RefCell<JsValue>,
}

impl Port {
    pub async fn open(port: JsValue, baud: u32) -> Result<Self, String> {
        let options = Object::new();
        Reflect::set(&options, &"baudRate".into(), &baud.into()).map_err(describe)?;
        finish(call(&port, "open", &[options.into()])).await.map_err(describe)?;
        let writer = call(&get(&port, "writable"), "getWriter", &[]).map_err(describe)?;
        let reader = call(&get(&port, "readable"), "getReader", &[]).map_err(describe)?.into();
        Ok(Self { port, writer, reader })
    }

    /// A write that fails is a lost frame, which the protocol deals with.
    pub fn write(&self, bytes: &[u8]) {
        let written = call(&self.writer, "write", &[Uint8Array::from(bytes).into()]);
        wasm_bindgen_futures::spawn_local(async { drop(finish(written).await) });
    }

    /// The next bytes, or none once the port is closed or unplugged.
    pub async fn read(&self) -> Option<Vec<u8>> {
        loop {
            let reader = self.reader.borrow().clone();
            match finish(call(&reader, "read", &[])).await {
                Ok(chunk) if get(&chunk, "done").is_truthy() => return None,
                Ok(chunk) => return Some(Uint8Array::new(&get(&chunk, "value")).to_vec()),
                Err(error)
                    if get(&error, "name") == "NetworkError" || self.reader.borrow().is_null() =>
                {
                    return None;
                }
                // After a framing, parity, break or overrun error the port has a new stream.
                Err(_) => {
                    call(&reader, "releaseLock", &[]).ok()?;
                    self.reader.replace(call(&get(&self.port, "readable"), "getReader", &[]).ok()?);
                }
            }
        }
    }

    /// Each step may fail on an unplugged port, and the others must still be taken.
    pub async fn close(&self) {
        let reader = self.reader.replace(JsValue::NULL);
        for (object, method) in [
            (&reader, "cancel"),
            (&reader, "releaseLock"),
            (&self.writer, "releaseLock"),
            (&self.port, "close"),
        ] {
            drop(finish(call(object, method, &[])).await);
        }
    }
}
