//! What `qscm fmt` would change, line by line, so that the editor's cursor stays put.

use lsp_types::{DocumentFormattingParams, TextEdit};

use super::workspace::Workspace;
use crate::syntax::indent::indent_file;
use crate::syntax::text::readable;

/// There are none for a file with a bad token or unbalanced parentheses.
pub fn edits(workspace: &Workspace, asked: &DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let analysis = workspace.analysis(&asked.text_document.uri)?;
    let file = analysis.file();
    let ending =
        workspace.buffers.get(&analysis.paths[0]).map_or("\n", |buffer| buffer.line_ending);
    let indented = indent_file(&file.name, &file.text).ok()?;
    let lines = |text| <[u8]>::split_inclusive(text, |byte| *byte == b'\n');
    let (mut old_lines, mut start, mut edits) = (lines(&file.text), 0, Vec::new());
    let mut replace = |length: usize, new: &[u8]| {
        let range = start..start + length;
        start += length;
        if file.text[range.clone()] != *new {
            edits.push(TextEdit::new(
                workspace.units.range(file, range),
                readable(new).replace('\n', ending),
            ));
        }
    };
    for new in lines(&indented) {
        let old = old_lines.next().unwrap_or_default();
        let kept = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        // Only a change of indentation is sure to end between two characters.
        let is_indentation =
            old[..old.len() - kept].is_ascii() && new[..new.len() - kept].is_ascii();
        let kept = if is_indentation { kept } else { 0 };
        replace(old.len() - kept, &new[..new.len() - kept]);
        replace(kept, &new[new.len() - kept..]);
    }
    replace(old_lines.map(<[u8]>::len).sum(), b"");
    Some(edits)
}
