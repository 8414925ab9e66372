//! Bytes to a resolved program: decoding, tokens, forms, imports and scopes.
//!
//! Nothing here knows about running a program or about C.

pub mod ast;
pub mod bundle;
pub mod cache;
pub mod comment;
pub mod complaint;
mod decode;
pub mod diagnostic;
pub mod foreign;
pub mod hint;
pub mod indent;
pub mod kinds;
mod known_files;
pub mod loader;
mod local_header;
pub mod mentions;
pub mod packages;
pub mod path;
pub mod pending_entry;
pub mod primitive;
pub mod reader;
pub mod record;
pub mod rejection;
mod resolve;
mod scope;
pub mod session;
pub mod source;
pub mod stack;
pub mod stdlib;
mod tail;
pub mod text;
pub mod token;
pub mod warning;
pub mod words;
