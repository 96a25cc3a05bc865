//! The output of `zirconia handles`.

use std::collections::BTreeSet;

use zircon_abi::survey::{Handle, Process};

use super::json::{Json, object};
use super::system::System;
use super::words::{INCOMPLETE, queue_of, signal_names};
use crate::names;
use crate::terminal::{Palette, Style, count, quote};

const HEADINGS: [&str; 8] =
    ["HANDLE", "TYPE", "KOID", "NAME", "QUEUED", "PEER", "SIGNALS", "RIGHTS"];

pub struct View<'a> {
    system: &'a System,
    process: &'a Process,
    handles: Vec<&'a Handle>,
}

impl<'a> View<'a> {
    /// A slot and its object are not read at one instant, so the object may be a later one in the
    /// same place. That cannot be so of a handle that an `earlier` survey agrees on.
    pub fn of(system: &'a System, process: &'a Process, earlier: &System) -> Self {
        let identity = |handle: &Handle| (handle.process, handle.value, handle.object);
        let earlier: BTreeSet<_> = earlier.handles.iter().map(identity).collect();
        let is_wanted = |handle: &&Handle| {
            handle.process == process.koid && earlier.contains(&identity(handle))
        };
        Self { system, process, handles: system.handles.iter().filter(is_wanted).collect() }
    }

    pub fn text(&self, palette: Palette) -> String {
        let rows = self.handles.iter().map(|handle| self.row(handle));
        let rows: Vec<_> = [HEADINGS.map(String::from)].into_iter().chain(rows).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
        let widths: [usize; HEADINGS.len()] = std::array::from_fn(|it| width(it).unwrap_or(0));

        let who = self.system.process_label(self.process.koid);
        let mut text = format!("{who} has {}\n", count(self.handles.len(), "handle"));
        for (index, row) in rows.iter().enumerate() {
            let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
            let line = cells.collect::<String>().trim_end().to_owned();
            text += &if index == 0 { palette.paint(Style::Bold, line) } else { line };
            text += "\n";
        }
        text + if self.system.is_complete { "" } else { INCOMPLETE }
    }

    fn row(&self, handle: &Handle) -> [String; HEADINGS.len()] {
        let (system, object) = (self.system, self.system.object(handle.object));
        let kind = names::object_type(object.object_type);
        // The type and the heading say what the prefixes would.
        let short = |names: Vec<String>, prefix: &str| {
            names.join("|").replace(prefix, "").replace("ZX_", "")
        };
        let peer = system.peer(object.koid).map(|peer| {
            let unread = queue_of(peer).filter(|&(depth, _)| depth > 0);
            let unread = unread.map(|(depth, unit)| format!(", {} unread", count(depth, unit)));
            format!("{} {}{}", peer.koid, system.whereabouts(peer), unread.unwrap_or_default())
        });
        let name = Some(system.name(object.koid)).filter(|name| !name.is_empty());
        let cells = [
            format!("{:#010x}", handle.value),
            kind.clone(),
            object.koid.to_string(),
            name.map(quote).unwrap_or_default(),
            queue_of(object).map(|(depth, unit)| count(depth, unit)).unwrap_or_default(),
            peer.unwrap_or_default(),
            short(signal_names(object, object.signals), &format!("ZX_{}_", kind.to_uppercase())),
            short(names::RIGHTS.bits(handle.rights.into()), "ZX_RIGHT_"),
        ];
        cells.map(|cell| if cell.is_empty() { "-".into() } else { cell })
    }

    pub fn json(&self) -> Json {
        let system = self.system;
        let handle = |handle: &&Handle| {
            let object = system.object(handle.object);
            object! {
                "handle": handle.value,
                "type": names::object_type(object.object_type),
                "koid": object.koid,
                "name": system.name(object.koid),
                "rights": Json::list(names::RIGHTS.bits(handle.rights.into())),
                "signals": Json::list(signal_names(object, object.signals)),
                "queued": queue_of(object).map(|(depth, _)| depth),
                "peer": system.peer_json(object.koid),
            }
        };
        object! {
            "koid": self.process.koid,
            "pid": self.process.pid,
            "name": system.name(self.process.koid),
            "complete": system.is_complete,
            "handles": Json::list(self.handles.iter().map(handle)),
        }
    }
}
