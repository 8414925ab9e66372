//! The changes that `qscm fmt` would make. Each line gets its own small edit, so that the editor's
//! cursor stays where it is.

use lsp_types::TextEdit;

use super::protocol::DocumentParams;
use super::workspace::Workspace;
use crate::syntax::indent::indent_file;
use crate::syntax::text::readable;

/// There are no edits for a file with a bad token or unbalanced parentheses.
pub fn edits(workspace: &Workspace, asked: &DocumentParams) -> Option<Vec<TextEdit>> {
    let analysis = workspace.analysis(&asked.text_document.uri)?;
    let file = analysis.file();
    let ending = workspace.files.view_from(&asked.text_document.uri).line_ending();
    let indented = indent_file(&file.name, &file.text).ok()?;
    let lines = |text| <[u8]>::split_inclusive(text, |byte| *byte == b'\n');
    let (mut old_lines, mut start, mut edits) = (lines(&file.text), 0, Vec::new());
    let mut replace = |length: usize, new: &[u8]| {
        let range = start..start + length;
        start += length;
        if file.text[range.clone()] != *new {
            edits.push(TextEdit::new(
                workspace.client.units.range(file, range),
                readable(new).replace('\n', ending),
            ));
        }
    };
    for new in lines(&indented) {
        let old = old_lines.next().unwrap_or_default();
        let kept = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        // An edit must not end inside a character, so any other change replaces the whole line.
        let is_indentation =
            old[..old.len() - kept].is_ascii() && new[..new.len() - kept].is_ascii();
        let kept = if is_indentation { kept } else { 0 };
        replace(old.len() - kept, &new[..new.len() - kept]);
        replace(kept, &new[new.len() - kept..]);
    }
    replace(old_lines.map(<[u8]>::len).sum(), b"");
    Some(edits)
}
