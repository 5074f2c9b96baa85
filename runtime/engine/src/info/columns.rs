//! Plain-text tables.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Formatter};

/// A wider cell pushes its own row along instead of widening its column.
const MAX_WIDTH: usize = 72;

/// Writes rows of equal length, with their columns lined up.
pub(crate) fn write(f: &mut Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    let mut widths: Vec<usize> = vec![0; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().clamp(*width, MAX_WIDTH);
        }
    }
    for row in rows {
        let last = row.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
        for (cell, &width) in row[..last].iter().zip(&widths) {
            write!(f, "{cell:width$}  ")?;
        }
        writeln!(f, "{}", row[last])?;
    }
    Ok(())
}
