//! Files in and out of the page.

use auscult_core::{Diagnostic, Source};
use gloo::timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, File, FileList, HtmlAnchorElement, Url};
use yew::{Callback, platform::spawn_local};

const KEEP_DOWNLOAD_MS: u32 = 60_000;

/// Reads chosen, dropped or pasted files. One that is too large is refused unread.
pub fn read(list: &FileList, done: Callback<Result<Vec<Source>, Diagnostic>>) {
    let files: Vec<File> = (0..list.length()).filter_map(|index| list.get(index)).collect();
    if !files.is_empty() {
        spawn_local(async move { done.emit(read_all(files).await) });
    }
}

async fn read_all(files: Vec<File>) -> Result<Vec<Source>, Diagnostic> {
    let mut sources = Vec::new();
    for file in files {
        Source::admit(&file.name(), file.size() as u64)?;
        let unreadable = |_| {
            Diagnostic::error(
                &file.name(),
                "The browser could not read this. Is it a folder, or has it moved?",
            )
        };
        let buffer = JsFuture::from(file.array_buffer()).await.map_err(unreadable)?;
        sources.push(Source::new(file.name(), Uint8Array::new(&buffer).to_vec()));
    }
    Ok(sources)
}

/// Hands `file` to the browser's downloads.
pub fn download(file: &Source) {
    let offer = || -> Result<(), JsValue> {
        let options = BlobPropertyBag::new();
        options.set_type("application/octet-stream");
        let blob = Blob::new_with_u8_array_sequence_and_options(
            &Array::of1(&Uint8Array::from(&file.bytes[..])),
            &options,
        )?;
        let url = Url::create_object_url_with_blob(&blob)?;
        let link: HtmlAnchorElement = gloo::utils::document().create_element("a")?.unchecked_into();
        link.set_href(&url);
        link.set_download(&file.name);
        link.click();
        Timeout::new(KEEP_DOWNLOAD_MS, move || drop(Url::revoke_object_url(&url))).forget();
        Ok(())
    };
    if offer().is_err() {
        let _ = gloo::utils::window()
            .alert_with_message(&format!("The browser could not save {}.", file.name));
    }
}

/// `name` with another ending.
pub fn renamed(name: &str, extension: &str) -> String {
    format!("{}.{extension}", name.rsplit_once('.').map_or(name, |(stem, _)| stem))
}
