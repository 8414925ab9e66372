//! The editor's names for documents and folders.
//!
//! Editors disagree about which characters to escape. Helix leaves `[`, `]` and `^` as they are,
//! which RFC 3986 forbids, so `lsp_types::Uri` would refuse its messages. A [`Uri`] accepts any
//! text, and goes back to the editor spelt exactly as it came.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde::{Deserialize, Serialize};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Uri(String);

/// Where a document's text comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// A file on this machine, which may not have been saved yet.
    File,
    /// A new buffer that has no file.
    Untitled,
    /// Anywhere else, such as an old revision under `git:`. What the document imports is out of
    /// reach, so the server reports no errors in the document and does not edit its names.
    Foreign,
}

impl Uri {
    pub fn of_file(path: &Path) -> Self {
        let mut bytes = bytes_of(path);
        if cfg!(windows) {
            let text = String::from_utf8_lossy(&bytes);
            let text = text.trim_start_matches("//?/");
            bytes = match text.strip_prefix("UNC/").or(text.strip_prefix("//")) {
                Some(host_and_path) => host_and_path.into(),
                None => format!("/{text}").into(),
            };
        }
        Self(format!("file://{}", percent_encode(&bytes, ESCAPED)))
    }

    /// The URI of the file at `relative` in this folder.
    pub fn join(&self, relative: &Path) -> Self {
        let folder = self.0.strip_suffix('/').unwrap_or(&self.0);
        Self(format!("{folder}/{}", percent_encode(&bytes_of(relative), ESCAPED)))
    }

    pub fn origin(&self) -> Origin {
        let (scheme, _, path) = self.parts();
        let is_file = scheme.eq_ignore_ascii_case("file");
        if is_file && self.local_path().is_some() {
            Origin::File
        } else if scheme.eq_ignore_ascii_case("untitled") || is_file && path.is_empty() {
            // Neovim calls a buffer that has no name `file://`.
            Origin::Untitled
        } else {
            Origin::Foreign
        }
    }

    pub fn file_path(&self) -> Option<PathBuf> {
        self.local_path().filter(|_| self.origin() == Origin::File)
    }

    /// The absolute path in the URI, whatever the scheme. `git:/a/b.qscm?HEAD` has `/a/b.qscm`.
    pub fn local_path(&self) -> Option<PathBuf> {
        let (scheme, host, mut path) = self.parts();
        let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
        // A file has no query or fragment, so there `?` and `#` are part of the name. Only a file
        // can have another host, which on Windows means a shared folder.
        if !scheme.eq_ignore_ascii_case("file") {
            path = path.split(['?', '#']).next().filter(|_| is_local)?;
        }
        let decoded = percent_decode_str(path);
        #[cfg(unix)]
        let path: std::ffi::OsString =
            std::os::unix::ffi::OsStringExt::from_vec(is_local.then(|| decoded.collect())?);
        #[cfg(not(unix))]
        let path = match decoded.decode_utf8_lossy() {
            path if is_local => path.trim_start_matches('/').to_owned(),
            path => format!("//{host}{path}"),
        };
        Some(PathBuf::from(path)).filter(|path| path.is_absolute())
    }

    /// A name for a file, without separators, that no other URI has.
    pub fn as_file_name(&self) -> String {
        let name = self.0.replace('%', "%25").replace('/', "%2F").replace('\\', "%5C");
        format!("<{name}>")
    }

    /// The scheme, the host and the rest. Any of them may be empty.
    fn parts(&self) -> (&str, &str, &str) {
        let (scheme, rest) = self.0.split_once(':').unwrap_or(("", &self.0));
        let Some(rest) = rest.strip_prefix("//") else { return (scheme, "", rest) };
        let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        (scheme, host, path)
    }
}

/// The bytes of `path`, with `/` between its parts on every system.
fn bytes_of(path: &Path) -> Vec<u8> {
    let bytes = path.as_os_str().as_encoded_bytes().iter();
    bytes.map(|byte| if cfg!(windows) && *byte == b'\\' { b'/' } else { *byte }).collect()
}
