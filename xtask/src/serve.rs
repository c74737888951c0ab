//! Serves `dist/` to this machine only.

use std::{
    fs,
    path::{Component, Path},
};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Response, Server};

use crate::site::DIST;

pub fn run(port: u16) -> Result<()> {
    let server = Server::http(("127.0.0.1", port)).map_err(|error| {
        anyhow!("cannot listen on port {port} ({error}); try `cargo xtask serve PORT`")
    })?;
    eprintln!("xtask: Auscult is at http://127.0.0.1:{port}/ (Ctrl-C stops it)");
    for request in server.incoming_requests() {
        let name = request.url().split('?').next().unwrap_or_default().trim_start_matches('/');
        let path = Path::new(if name.is_empty() { "index.html" } else { name });
        let stays_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
        let response = match stays_inside.then(|| fs::read(Path::new(DIST).join(path))) {
            Some(Ok(bytes)) => Response::from_data(bytes).with_header(content_type(path)),
            _ => Response::from_string("Not found").with_status_code(404),
        };
        // A browser may hang up at any time; that is no reason to stop serving.
        let _ = request.respond(response);
    }
    Ok(())
}

fn content_type(path: &Path) -> Header {
    let media = match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("png") => "image/png",
        Some("webmanifest") => "application/manifest+json",
        _ => "application/octet-stream",
    };
    Header::from_bytes("Content-Type", media).expect("the header is ASCII")
}
