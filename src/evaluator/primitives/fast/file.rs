//! The fast paths of `std/file`.

use super::attempt::count;
use super::buffer::Buffer;
use super::io::first_line;
use crate::evaluator::values::heap::Heap;
use crate::evaluator::values::value::Value;

paths! {
    "read-line!" => |attempt, file, buffer| {
        let (buffer, machine) = (Buffer::of(attempt, buffer)?, &mut *attempt.machine);
        let Heap { files, blocks, .. } = &mut machine.state.heap;
        let mut copy_line = |ready: &[u8]| {
            let line = first_line(ready)?;
            blocks.entries[buffer.block()].bytes.get_mut(..line.len())?.copy_from_slice(line);
            Some(line.len())
        };
        let length = if file == Value::STANDARD_INPUT {
            copy_line(machine.streams.ready()).inspect(|length| machine.streams.consume(*length))
        } else {
            (file.is_file() && machine.settings.allow_files).then_some(())?;
            let open = files.entries.get_mut(file.index())?.open.as_mut()?;
            copy_line(open.ready()).inspect(|length| open.consume(*length))
        }?;
        machine.state.file_error = 0;
        buffer.set_length(&mut machine.state.heap, length);
        Some(count(length))
    },
}
